import { drops } from "../bridge/drops.ts";
import type { Egress, Port } from "../bridge/port.ts";
import { TokenBucket } from "../bridge/token-bucket.ts";
import type { TraceNode } from "../bridge/trace.ts";
import { HeaderSize } from "../packet/protocols.ts";
import { discard, transmit } from "./transmit.ts";

/** Drops what exceeds a rate, and queues nothing. It counts bytes from the IP header on. */
export class EgressPolicer implements Egress {
  private readonly port: Port;
  private readonly bytes: TokenBucket;

  constructor(port: Port, bytesPerSecond: number, burstBytes: number) {
    this.port = port;
    this.bytes = new TokenBucket(bytesPerSecond / 1000, burstBytes);
  }

  dscpOf(): undefined {
    return undefined;
  }

  enqueue(frame: Uint8Array, _queue: number, trace: TraceNode | undefined): void {
    const { port } = this;
    if (this.bytes.take(frame.length - HeaderSize.ethernet, port.bridge.switch.clock.now)) transmit(port, frame, trace);
    else discard(port, drops.qos(`the egress policer's rate on port ${port.name} was exceeded`), trace);
  }
}
