/** Asks a switch's ports on this chassis which multicast groups they want, so that their memberships do not expire. */
import type { Timer } from "../../../datapath/base/clock.ts";
import { multicastMac, parseIp, parseMac } from "../../../datapath/packet/address.ts";
import { generalQuery } from "../../../datapath/packet/membership.ts";
import type { DatapathBinding, IpMulticast } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { PinctrlHost } from "./host.ts";
import { DEFAULT_IDLE_SECONDS } from "./multicast-snooping.ts";
import { sendToLocalPort } from "./packet-out.ts";
import type { Survey } from "./survey.ts";

const FLOOD_GROUP_KEY = 0x8000;

function intervalOf({ query_interval, idle_timeout }: IpMulticast): number {
  return Math.max(1, query_interval ?? (idle_timeout ?? DEFAULT_IDLE_SECONDS) / 2) * 1000;
}

export class MulticastQuerier {
  private readonly host: PinctrlHost;
  private readonly timers = new Map<IpMulticast, { readonly timer: Timer; readonly interval: number }>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  /** Returns whether it began querying on some switch. */
  update({ queriers }: Survey): boolean {
    if (queriers.size + this.timers.size === 0) return false;
    const wanted = new Set([...this.host.localBindings()].flatMap(({ datapath }) => queriers.get(datapath) ?? []));
    for (const [config, { timer, interval }] of this.timers) {
      if (wanted.has(config) && interval === intervalOf(config)) continue;
      timer.cancel();
      this.timers.delete(config);
    }
    const fresh = [...wanted].filter((config) => !this.timers.has(config));
    for (const config of fresh) this.schedule(config, 0);
    return fresh.length > 0;
  }

  stop(): void {
    for (const { timer } of this.timers.values()) timer.cancel();
  }

  private schedule(config: IpMulticast, delay: number): void {
    const timer = this.host.clock.after(delay, () => {
      this.schedule(config, intervalOf(config));
      if (config.datapath) this.query(config, config.datapath);
    });
    this.timers.set(config, { timer, interval: intervalOf(config) });
  }

  private query(config: IpMulticast, datapath: DatapathBinding): void {
    const src = parseMac(config.eth_src);
    for (const source of [parseIp(config.ip4_src), parseIp(config.ip6_src)]) {
      if (src === undefined || !source) continue;
      // OVN sends its MLD queries to 33:33:00:00:00:00, and not to the all-nodes address that ends in 01.
      const dst = multicastMac({ version: source.version, value: source.version === 4 ? 1n : 0n });
      const layers = { eth: { src, dst }, ...generalQuery(source, config.query_max_resp ?? 1) };
      sendToLocalPort(this.host, { datapath, tunnel_key: FLOOD_GROUP_KEY }, layers);
    }
  }
}
