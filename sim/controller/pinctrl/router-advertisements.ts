/** Router advertisements: in answer to a solicitation, and unasked at intervals. */
import type { Timer } from "../../../datapath/base/clock.ts";
import type { Random } from "../../../datapath/base/random.ts";
import { multicastMac, parseIp, parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import type { DecodedFrame, FrameLayers } from "../../../datapath/packet/layers.ts";
import { Icmp6Type } from "../../../datapath/packet/protocols.ts";
import {
  AdvertisementFlag,
  advertisementLayers,
  type AdvertisementOption,
  type RouterAdvertisement,
} from "../../../datapath/packet/router-advertisement.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { ADDRESS_MODES, PREFERENCES, routeOptions, searchListOption } from "../../lflow/advertisement-settings.ts";
import { portNamed, positiveOption } from "./context.ts";
import type { PinctrlHost } from "./host.ts";
import type { Outcome } from "./outcome.ts";
import { sendFromPort } from "./packet-out.ts";
import type { Survey } from "./survey.ts";

const ALL_NODES = { version: 6, value: (0xff02n << 112n) | 1n } as const;
const DEFAULT_MAX_INTERVAL = 600;

export function answerSolicitation({ eth, ip, icmp }: DecodedFrame, advertisement: RouterAdvertisement): Outcome {
  if (!eth || ip?.src.version !== 6 || icmp?.type !== Icmp6Type.routerSolicitation || icmp.code) {
    return { refusal: "it is not a router solicitation" };
  }
  return { name: "a router advertisement", layers: { eth, ip, ...advertisementLayers(advertisement) } };
}

function configuredOptions({ options }: PortBinding, autonomous: boolean): AdvertisementOption[] {
  const mtu = positiveOption(options, "ipv6_ra_mtu", 0);
  const prefixes = (options.get("ipv6_ra_prefixes") ?? "").split(/[\s,]+/).flatMap((text) => parsePrefix(text) ?? []);
  const dnsServer = parseIp(options.get("ipv6_ra_rdnss") ?? "");
  const domains = options.get("ipv6_ra_dnssl");
  const list: AdvertisementOption[] = mtu ? [{ kind: "mtu", mtu }] : [];
  for (const prefix of prefixes) list.push({ kind: "prefix", prefix, autonomous });
  if (dnsServer?.version === 6) list.push({ kind: "dnsServer", address: dnsServer });
  if (domains) list.push(searchListOption(domains));
  return [...list, ...routeOptions(options.get("ipv6_ra_route_info") ?? "")];
}

function periodicAdvertisement(router: PortBinding): FrameLayers | undefined {
  const { options } = router;
  const mac = parseMac(options.get("ipv6_ra_src_eth") ?? "");
  const src = parseIp(options.get("ipv6_ra_src_addr") ?? "");
  const mode = ADDRESS_MODES.get(options.get("ipv6_ra_address_mode") ?? "");
  if (mac === undefined || src?.version !== 6 || mode === undefined) return undefined;
  const advertisement: RouterAdvertisement = {
    flags: mode | (PREFERENCES.get(options.get("ipv6_ra_prf") ?? "") ?? 0),
    options: [{ kind: "sourceMac", mac }, ...configuredOptions(router, mode !== AdvertisementFlag.managed)],
  };
  const eth = { src: mac, dst: multicastMac(ALL_NODES) };
  return { eth, ip: { src, dst: ALL_NODES, ttl: 255 }, ...advertisementLayers(advertisement) };
}

/** The least and most milliseconds between two advertisements. */
function intervalsOf({ options }: PortBinding): readonly [number, number] {
  const max = positiveOption(options, "ipv6_ra_max_interval", DEFAULT_MAX_INTERVAL);
  const min = positiveOption(options, "ipv6_ra_min_interval", Math.ceil(max >= 9 ? max / 3 : max * 0.75));
  return [Math.min(min, max) * 1000, max * 1000];
}

/** Every chassis advertises to its own ports on the switch, so that no advertisement crosses a tunnel. */
export class PeriodicAdvertisements {
  private readonly host: PinctrlHost;
  private readonly timers = new Map<PortBinding, { readonly timer: Timer; readonly intervals: string }>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  update({ advertisers }: Survey): void {
    if (advertisers.size + this.timers.size === 0) return;
    const wanted = new Set([...this.host.localBindings()].flatMap(({ datapath }) => advertisers.get(datapath) ?? []));
    for (const [router, { timer, intervals }] of this.timers) {
      if (wanted.has(router) && intervals === intervalsOf(router).join()) continue;
      timer.cancel();
      this.timers.delete(router);
    }
    for (const router of wanted) {
      if (!this.timers.has(router)) this.schedule(router, this.host.random.fork(`advertise ${router.logical_port}`));
    }
  }

  stop(): void {
    for (const { timer } of this.timers.values()) timer.cancel();
  }

  private schedule(router: PortBinding, random: Random): void {
    const [min, max] = intervalsOf(router);
    const timer = this.host.clock.after(min + random.below(max - min), () => {
      const switchPort = portNamed(this.host.sb, router.options.get("peer"));
      const layers = periodicAdvertisement(router);
      if (switchPort && layers) sendFromPort(this.host, switchPort, layers, "local");
      this.schedule(router, random);
    });
    this.timers.set(router, { timer, intervals: [min, max].join() });
  }
}
