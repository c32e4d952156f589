/**
 * Gratuitous ARP and RARP, which tell a physical network that an address now lives behind this chassis.
 *
 * Each address is announced five times, at gaps that double. OVN waits a second before the first, which here goes at
 * once, so that a lab is ready without a `wait`. Routers on the same switch are not left to overhear: their MAC
 * bindings are written directly.
 */
import type { Timer } from "../../../datapath/base/clock.ts";
import { BROADCAST_MAC, formatIp, type IpAddress } from "../../../datapath/packet/address.ts";
import type { FrameLayers } from "../../../datapath/packet/layers.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { findMacBinding, portNamed } from "./context.ts";
import type { PinctrlHost } from "./host.ts";
import { writeMacBinding } from "./learning.ts";
import { sendFromPort } from "./packet-out.ts";
import { parsePortAddresses, type Survey } from "./survey.ts";

const GAPS_IN_SECONDS = [2, 4, 8, 16];
const Opcode = { arpRequest: 1, rarpRequest: 3 } as const;
const NO_ADDRESS: IpAddress = { version: 4, value: 0n };

interface Announcement {
  readonly port: PortBinding;
  readonly mac: bigint;
  /** Without one, RARP announces the MAC alone. */
  readonly ip: IpAddress | undefined;
}

function frameFor({ mac, ip }: Announcement): FrameLayers {
  const arp = ip
    ? { op: Opcode.arpRequest, sha: mac, spa: ip, tha: 0n, tpa: ip }
    : { op: Opcode.rarpRequest, sha: mac, spa: NO_ADDRESS, tha: mac, tpa: NO_ADDRESS };
  return { eth: { src: mac, dst: BROADCAST_MAC }, arp };
}

export class Announcements {
  private readonly host: PinctrlHost;
  /** Finished announcements stay, so that they are not started again. */
  private readonly started = new Map<string, Timer | undefined>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  /** Returns whether it began any. */
  update(survey: Survey): boolean {
    if (survey.localnetSwitches.size + this.started.size === 0) return false;
    const wanted = this.wanted(survey);
    for (const [name, timer] of this.started) {
      if (wanted.has(name)) continue;
      timer?.cancel();
      this.started.delete(name);
    }
    const fresh = [...wanted].filter(([name]) => !this.started.has(name));
    for (const [name, announcement] of fresh) {
      this.tellRouters(announcement);
      this.schedule(name, announcement, 0);
    }
    return fresh.length > 0;
  }

  stop(): void {
    for (const timer of this.started.values()) timer?.cancel();
  }

  /** By name. As in OVN, a new MAC under an old name is not announced. */
  private wanted({ localnetSwitches, natAddresses }: Survey): Map<string, Announcement> {
    const { host } = this;
    const wanted = new Map<string, Announcement>();
    for (const local of host.localBindings()) {
      if (
        local.type === "" &&
        !local.parent_port &&
        localnetSwitches.has(local.datapath) &&
        host.localnetPort(local.datapath)
      ) {
        const [first] = local.mac.flatMap((entry) => parsePortAddresses(entry) ?? []);
        if (first) wanted.set(local.logical_port, { port: local, mac: first.mac, ip: first.ipv4.at(0) });
      }
      for (const { port, mac, ipv4 } of natAddresses.get(local) ?? []) {
        if (!host.localnetPort(port.datapath)) continue;
        for (const ip of ipv4.length > 0 ? ipv4 : [undefined]) {
          wanted.set(`${port.logical_port}\0${ip?.value}`, { port, mac, ip });
        }
      }
    }
    return wanted;
  }

  private schedule(name: string, announcement: Announcement, sent: number): void {
    const timer = this.host.clock.after(sent === 0 ? 0 : GAPS_IN_SECONDS[sent - 1] * 1000, () => {
      if (sent < GAPS_IN_SECONDS.length) this.schedule(name, announcement, sent + 1);
      sendFromPort(this.host, announcement.port, frameFor(announcement), "all");
    });
    this.started.set(name, timer);
  }

  private tellRouters({ port, mac, ip }: Announcement): void {
    if (!ip) return;
    const { sb } = this.host;
    for (const neighbor of sb.referrers(port.datapath, "Port_Binding", "datapath")) {
      const router = neighbor === port ? undefined : portNamed(sb, neighbor.options.get("peer"));
      // A controller knows nothing of a gateway router that lives elsewhere.
      if (!router || (neighbor.type !== "patch" && !this.host.isResident(neighbor))) continue;
      const learnsUnasked = router.datapath.external_ids.get("always_learn_from_arp_request") !== "false";
      if (learnsUnasked || findMacBinding(sb, router, formatIp(ip))) writeMacBinding(this.host, router, ip, mac);
    }
  }
}
