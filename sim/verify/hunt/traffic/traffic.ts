/** Stations that talk over a lab. Each frame is tried at once, so that replies can be built from what arrived. */
import { type IpVersion, linkLocal } from "../../../../datapath/packet/address.ts";
import { decodeFrame, encodeFrame } from "../../../../datapath/packet/codec.ts";
import type { DatagramLayers, DecodedFrame, Tcp } from "../../../../datapath/packet/layers.ts";
import { Icmp6Type, IcmpType, TcpFlag } from "../../../../datapath/packet/protocols.ts";
import { type Cloud, INTERNET, PORTS, type Station, type Target, versionOf } from "../network/cloud.ts";
import { advertisement, solicitation } from "./neighbors.ts";
import { damaged, oddFrame } from "./oddities.ts";
import { neighborReply, reply } from "./replies.ts";
import { dhcpRequest, dhcpv6Request, dnsQuestion, multicast, routerSolicitation } from "./requests.ts";
import { framed, ip, mac, type Outgoing } from "./wire.ts";

type Transmit = (endpoint: string, frame: Uint8Array) => ReadonlyMap<string, readonly Uint8Array[]>;

/** A connection that a tracker has to move to the next port must find that free on the other side too. */
const PORT_STRIDE = 4;
const SCTP_INIT = Uint8Array.of(1, 0, 0, 20, 0, 0, 0, 7, 0, 0, 32, 0, 0, 1, 0, 1, 0, 0, 0, 1);

export class Traffic {
  private readonly cloud: Cloud;
  private readonly transmit: Transmit;
  /** Replies that wait their turn, so that a change can fall in the middle of a connection. */
  private readonly pending: Outgoing[] = [];
  /** Frames that got through, to be sent again later. */
  private history: Outgoing[] = [];
  /** Each connection has its own, because a collision makes NAT pick a port by a private hash. */
  private clientPort = 40000;

  constructor(cloud: Cloud, transmit: Transmit) {
    this.cloud = cloud;
    this.transmit = transmit;
  }

  /** In real OVN, a packet that is held for an unclaimed virtual port races with the claim. */
  claimVirtualPorts(): void {
    for (const parent of this.cloud.claimants) this.send(solicitation(parent, ip(parent.ips[4])));
  }

  /** Sends one frame, and whatever finding its next hop takes. */
  advance(): void {
    const { cloud, pending } = this;
    const { dice, services } = cloud;
    if (pending.length > 0 && dice.chance(0.75))
      return void this.send(pending.splice(dice.below(pending.length), 1)[0]);
    const from = dice.pick(
      dice.chance(0.15) ? [...cloud.stations.filter(({ isHost }) => isHost), cloud.guests[0]] : cloud.stations,
    );
    const version = cloud.version();
    const own = ip(from.ips[version]);
    const weight = (service: Parameters<typeof services.has>[0]): number => (services.has(service) ? 14 : 1);
    const outgoing = dice.weighted<() => Outgoing>([
      [100, () => this.opening(from, this.target(from, version))],
      [this.history.length > 0 ? 12 : 0, () => dice.pick(this.history)],
      [8, () => solicitation(from, ip(this.target(from, version).ip))],
      [4, () => (dice.chance(0.5) ? solicitation(from, own) : advertisement(from, own))],
      [weight("dhcp"), () => (version === 4 ? dhcpRequest : dhcpv6Request)(cloud, from)],
      [weight("dns"), () => this.opening(from, { ip: INTERNET[version], protocol: "udp", port: 53 })],
      [weight("advertisements"), () => routerSolicitation(cloud, from)],
      [weight("snooping") * 2, () => multicast(cloud, from)],
    ])();
    if (outgoing.layers.ip && dice.chance(0.02)) this.send(outgoing, damaged(encodeFrame(outgoing.layers)));
    else this.send(dice.chance(0.15) ? { ...outgoing, layers: oddFrame(cloud, outgoing.layers) } : outgoing);
  }

  private target(from: Station, version: IpVersion): Target {
    const { dice, stations, routers, targets } = this.cloud;
    const port = dice.pickAny(routers.flatMap(({ ports }) => ports));
    const configured = dice.pickAny(targets.filter((target) => versionOf(target.ip) === version));
    const elsewhere = { ip: INTERNET[version] };
    return dice.weighted([
      [
        from.isHost ? 3 : 8,
        { ip: (dice.pickAny(stations.filter((station) => station !== from)) ?? from).ips[version] },
      ],
      [configured ? 10 : 0, configured ?? elsewhere],
      [port ? 2 : 0, port ? { ip: port.ips[version] } : elsewhere],
      [from.isHost ? 0 : 2, elsewhere],
      [1, { ip: `${dice.pick(stations).segment.stems[version]}250` }],
    ]);
  }

  private opening(from: Station, target: Target): Outgoing {
    const { cloud } = this;
    const { dice } = cloud;
    const version = versionOf(target.ip);
    const isAimed = target.protocol !== undefined && dice.chance(0.9);
    const protocol = isAimed
      ? target.protocol
      : dice.pick(["tcp", "tcp", "tcp", "udp", "udp", "udp", "icmp", "icmp", "sctp"]);
    const ports = {
      src: (this.clientPort += PORT_STRIDE),
      dst: (isAimed ? target.port : undefined) ?? dice.pick(PORTS),
    };
    const size = dice.chance(cloud.services.has("mtu") ? 0.35 : 0.01)
      ? dice.pick([1252, 1254, 1272, 1274, 1277, 1400])
      : 4;
    const payload = new Uint8Array(size).fill(0x61);
    const echo = (version === 4 ? IcmpType : Icmp6Type).echoRequest;
    const datagram = {
      tcp: { tcp: { ...ports, flags: TcpFlag.syn, seq: 1000, window: 8192 } },
      udp: { udp: ports, payload: ports.dst === 53 && !cloud.targets.includes(target) ? dnsQuestion(cloud) : payload },
      sctp: { sctp: ports, payload: SCTP_INIT },
      icmp: { icmp: { type: echo, id: ports.src, seq: 1 }, payload },
    }[protocol ?? "icmp"] as DatagramLayers;
    const router = dice.pickAny(from.segment.routerPorts);
    if (version === 6 && router && dice.chance(0.04)) {
      const [src, dst] = [from, router].map((owner) => linkLocal(mac(owner.mac)));
      return framed(from, mac(router.mac), { ip: { src, dst }, ...datagram });
    }
    const src = ip(from.isHost && dice.chance(0.25) ? INTERNET[version] : from.ips[version]);
    return framed(from, this.nextHop(from, target.ip), { ip: { src, dst: ip(target.ip), id: 1 }, ...datagram });
  }

  private nextHop(from: Station, destination: string): bigint {
    const { dice, stations } = this.cloud;
    const { segment } = from;
    const version = versionOf(destination);
    const router = dice.pickAny(segment.routerPorts);
    const hop = destination.startsWith(segment.stems[version]) ? destination : (router?.ips[version] ?? destination);
    const owner = [...stations, ...segment.routerPorts].find(({ ips }) => ips[version] === hop);
    if (owner && dice.chance(0.9)) return mac(owner.mac);
    const answers = this.send(solicitation(from, ip(hop))).filter(([station]) => station === from);
    const [answer] = answers.flatMap(([, { arp, nd }]) => (arp?.op === 2 ? arp.sha : (nd?.targetMac ?? [])));
    return answer ?? mac((owner ?? router ?? dice.pick(stations)).mac);
  }

  /** Neighbours answer at once, because a real router holds a packet for them only a few seconds. */
  private send(
    outgoing: Outgoing,
    sent: Uint8Array = encodeFrame(outgoing.layers),
  ): (readonly [Station, DecodedFrame])[] {
    const { dice, stations } = this.cloud;
    const arrivals = [...this.transmit(outgoing.from.endpoint, sent)].flatMap(([endpoint, frames]) =>
      frames.flatMap((bytes) => {
        const frame = decodeFrame(bytes);
        const hearers = stations.filter(
          (each) => each.endpoint === endpoint && each.vlan === frame.eth?.vlans?.at(0)?.id,
        );
        return hearers.map((station) => [station, frame] as const);
      }),
    );
    if (outgoing.layers.ip && arrivals.some(([, frame]) => frame.ip && !frame.nd)) this.history.push(outgoing);
    for (const { tcp } of [outgoing.layers, ...arrivals.map(([, frame]) => frame)]) this.retireSyn(tcp);
    for (const [station, frame] of arrivals) {
      const advertised = neighborReply(station, frame);
      if (advertised) this.send(advertised);
    }
    const [station, frame] = arrivals.find(([each, { eth }]) => eth?.dst === mac(each.mac)) ?? [];
    const answer = station && frame && reply(dice, station, frame);
    if (answer) this.pending.push(answer);
    return arrivals;
  }

  /** Only an unanswered SYN is repeated. One that reopens a connection crashes Open vSwitch 3.1's userspace tracker. */
  private retireSyn(tcp: Tcp | undefined): void {
    if (!tcp || tcp.flags === TcpFlag.syn) return;
    const client = Math.max(tcp.src, tcp.dst);
    this.history = this.history.filter(({ layers }) => layers.tcp?.src !== client || !(layers.tcp.flags & TcpFlag.syn));
  }
}
