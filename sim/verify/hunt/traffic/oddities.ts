/** Ways to make a frame unusual, forged or malformed. */
import { BROADCAST_MAC } from "../../../../datapath/packet/address.ts";
import { encodeDatagram } from "../../../../datapath/packet/codec.ts";
import type { Ethernet, FrameLayers, Ip } from "../../../../datapath/packet/layers.ts";
import { HeaderSize, IpProto } from "../../../../datapath/packet/protocols.ts";
import type { Cloud } from "../network/cloud.ts";
import { ip, mac } from "./wire.ts";

const MARTIANS = {
  4: ["0.0.0.0", "127.0.0.1", "224.0.0.5", "255.255.255.255", "10.0.0.255", "10.0.1.255", "169.254.1.1"],
  6: ["::", "::1", "ff02::1", "ff00::1", "fe80::1"],
};
const UNKNOWN_MAC = 0x0aff_ffff_ff01n;
const ODD_MACS = [BROADCAST_MAC, UNKNOWN_MAC, 0x0100_5e00_0005n, 0x0180_c200_0000n];

function anyOwner(cloud: Cloud): { mac: string; ips: Record<4 | 6, string> } {
  return cloud.dice.pick([...cloud.stations, ...cloud.routers.flatMap(({ ports }) => ports)]);
}

/** Spoils the transport checksum. */
export function damaged(frame: Uint8Array): Uint8Array {
  return frame.map((byte, index) => (index === frame.length - 1 ? byte ^ 1 : byte));
}

export function oddFrame(cloud: Cloud, layers: FrameLayers): FrameLayers {
  const { dice } = cloud;
  const { eth, arp, nd, ip: header } = layers;
  const withEth = (change: Partial<Ethernet>): FrameLayers => ({ ...layers, eth: { ...eth, ...change } });
  const other = anyOwner(cloud);
  // Open vSwitch 3.1 leaks the NAT of one copy into the rest of a flood.
  const forIp = cloud.services.has("conntrack") ? [UNKNOWN_MAC] : [BROADCAST_MAC, UNKNOWN_MAC];
  if (header && dice.chance(0.7)) return oddDatagram(cloud, layers, header);
  return dice.pick([
    // A forged MAC is one that nobody has: a real one would move in tables that announcements keep rewriting.
    withEth({ src: dice.pick(ODD_MACS) }),
    withEth({ dst: dice.pick([...(header ? forIp : ODD_MACS), mac(other.mac), eth.src]) }),
    withEth({
      vlans: [...(eth.vlans ?? []), { id: eth.vlans?.length ? 999 : dice.pick([0, 999]), priority: dice.pick([0, 5]) }],
    }),
    { eth: { ...eth, dst: dice.pick([eth.dst, BROADCAST_MAC]) }, payload: new Uint8Array(46) },
    // For a padded DNS query, real OVN writes the answer's lengths into memory that it has freed.
    layers.udp?.dst === 53 ? layers : { ...layers, padding: new Uint8Array(18) },
    ...(arp ? [{ sha: UNKNOWN_MAC }, { spa: ip("0.0.0.0") }, { spa: ip("10.9.9.9") }, { op: 3 }] : []).map((change) =>
      arp ? { ...layers, arp: { ...arp, ...change } } : layers,
    ),
    ...(nd ? [{ ...layers, nd: { target: nd.target } }] : []),
  ]);
}

function oddDatagram(cloud: Cloud, layers: FrameLayers, header: Ip): FrameLayers {
  const { dice } = cloud;
  const { version } = header.src;
  const { eth, tcp, udp } = layers;
  const withIp = (change: Partial<Ip>): FrameLayers => ({ ...layers, ip: { ...header, ...change } });
  const body = encodeDatagram(layers).subarray(version === 4 ? HeaderSize.ipv4 : HeaderSize.ipv6);
  const fragment = { offset: dice.pick([0, 64]), more: true };
  const extension = { type: IpProto.destinationOptions, data: Uint8Array.of(1, 4, 0, 0, 0, 0) };
  return dice.weighted([
    [6, withIp({ ttl: dice.pick([0, 1, 1, 1, 2, 2, 3]) })],
    [2, withIp({ tos: dice.pick([46 << 2, 1, 2, 3]) })],
    [2, withIp({ src: ip(dice.pick([anyOwner(cloud).ips[version], dice.pick(MARTIANS[version])])) })],
    [1, withIp({ dst: ip(dice.pick(MARTIANS[version])) })],
    [1, withIp(version === 4 ? { options: Uint8Array.of(1, 1, 1, 0) } : { extensions: [extension] })],
    [1, withIp(version === 4 ? { dontFragment: true } : { label: 0x12345 })],
    [1, { eth, ip: { ...header, protocol: dice.pick([47, 50, 253]) }, payload: new Uint8Array(8) }],
    [
      tcp ? 3 : 0,
      tcp ? { ...layers, tcp: { ...tcp, flags: dice.pick([0, 0x01, 0x03, 0x04, 0x10, 0x12, 0x29]) } } : layers,
    ],
    [udp ? 1 : 0, udp ? { ...layers, udp: { ...udp, noChecksum: true } } : layers],
    // The userspace tracker holds fragments back until other traffic comes.
    [
      cloud.services.has("conntrack") ? 0 : 2,
      { eth, ip: { ...header, protocol: IpProto.udp, fragment }, payload: body },
    ],
  ]);
}
