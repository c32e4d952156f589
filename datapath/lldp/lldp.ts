/** LLDP on a port, as an Auto Attach client: it names the bridge, and asks the neighbor to join VLANs to services. */
import type { Timer } from "../base/clock.ts";
import { payloadOf } from "../bridge/control-frames.ts";
import { portMac } from "../bridge/port-mac.ts";
import type { Port } from "../bridge/port.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { decodeLldpdu, encodeLldpdu, LLDP_TYPE, type Lldpdu } from "./lldpdu.ts";

export interface LldpConfig {
  readonly systemName: string;
  readonly systemDescription: string;
  /** I-SID to VLAN. */
  readonly mappings: ReadonlyMap<number, number>;
}

const INTERVAL = 5000;
const TTL_SECONDS = 120;

export class Lldp {
  readonly config: LldpConfig;
  readonly counts: Record<"sent" | "received" | "discarded" | "inserted" | "agedOut", number> = {
    sent: 0,
    received: 0,
    discarded: 0,
    inserted: 0,
    agedOut: 0,
  };
  /** What the other end last said, while that holds. */
  neighbor: Lldpdu | undefined = undefined;
  private readonly port: Port;
  private sendTimer: Timer | undefined = undefined;
  private ageTimer: Timer | undefined = undefined;

  constructor(port: Port, config: LldpConfig) {
    this.port = port;
    this.config = config;
    port.attach("LLDP", { take: (packet) => this.take(packet) });
    const assignments = [...config.mappings].map(([isid, vlan]) => ({ isid, vlan, status: 0 }));
    this.send(encodeLldpdu(portMac(port), { ...config, portName: port.name, ttl: TTL_SECONDS, assignments }));
  }

  stop(): void {
    this.sendTimer?.cancel();
    this.ageTimer?.cancel();
    this.port.attach("LLDP", undefined);
  }

  private send(frame: Uint8Array): void {
    this.counts.sent++;
    this.port.post(frame);
    this.sendTimer = this.port.bridge.switch.clock.after(INTERVAL, () => this.send(frame));
  }

  private take(packet: Packet): boolean {
    if (packet.key[Word.ethType] !== LLDP_TYPE) return false;
    const message = decodeLldpdu(payloadOf(packet));
    this.counts[message ? "received" : "discarded"]++;
    if (!message) return true;
    if (!this.neighbor) this.counts.inserted++;
    this.neighbor = message;
    this.ageTimer?.cancel();
    this.ageTimer = this.port.bridge.switch.clock.after(1000 * message.ttl, () => {
      this.neighbor = undefined;
      this.counts.agedOut++;
    });
    return true;
  }
}
