import { InputError } from "../../datapath/base/errors.ts";
import { copyFrame } from "../../datapath/bridge/snapshot.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";
import type { Receiver } from "./cables.ts";

/** The far end of a switch port, where frames enter and leave the network. */
export interface Endpoint {
  readonly name: string;
  readonly kind: "vif" | "host" | "port";
  readonly chassis?: string | undefined;
  /** Forwards the frame at once. What controllers do about it waits for `Network.settle`. */
  send(frame: Uint8Array, trace?: TraceNode): void;
}

export type DeliveryListener = (endpoint: Endpoint, frame: Uint8Array, trace?: TraceNode) => void;

export class Endpoints {
  readonly byName: Map<string, Endpoint> = new Map();
  listener: DeliveryListener | undefined;

  checkFree(name: string): void {
    const other = this.byName.get(name);
    if (!other) return;
    const place = other.chassis === undefined ? "a host" : `a port on ${other.chassis}`;
    throw new InputError(`${name} is already the name of ${place}`, { hint: "Endpoints need names of their own." });
  }

  add(endpoint: Endpoint): void {
    this.checkFree(endpoint.name);
    this.byName.set(endpoint.name, endpoint);
  }

  /** What a switch port calls to hand the endpoint a frame. */
  deliveryTo(endpoint: Endpoint): Receiver {
    return (frame, trace) => {
      const delivered = trace?.add({ kind: "deliver", to: endpoint.name, frame: copyFrame(frame) });
      this.listener?.(endpoint, frame, delivered);
    };
  }
}
