import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import { portMac } from "../../../datapath/bridge/port-mac.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import type { Change, Listing, Request } from "./request.ts";
import { fixedText, join, type Parts, portBytes, property, sized, u32, u64, wide, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { NONE, Version } from "./wire/protocol.ts";

const PORT_DOWN = 1;
/** Only OpenFlow 1.0 has the one for flooding. */
const BLOCKS = [
  ["receive", 4],
  ["flood", 16],
  ["forward", 32],
] as const;
const State = { linkDown: 1, live: 4 };
const ETHERNET_PROPERTY = 0;
const UNKNOWN_COUNT = u64(-1n);

export function portsOf({ ports }: Bridge, only?: number): Port[] {
  return [...ports.values()].filter(({ ofport }) => ofport === (only ?? ofport)).sort((a, b) => a.ofport - b.ofport);
}

function blocksIn(version: number): (typeof BLOCKS)[number][] {
  return BLOCKS.filter(([block]) => block !== "flood" || version === Version.of10);
}

export function portDescription(port: Port, version: number): Buffer {
  const down = port.faults.includes("admin") ? PORT_DOWN : 0;
  const config = blocksIn(version).reduce((bits, [block, bit]) => (port.blocked[block] ? bits | bit : bits), down);
  const state = (port.isLinkUp ? 0 : State.linkDown) | (port.live && version !== Version.of10 ? State.live : 0);
  const [number, mac] = [portBytes(port.ofport, version), wide(portMac(port), 6)];
  const rest = [fixedText(port.name, 16), u32(config), u32(state)];
  if (version === Version.of10) return join(number, mac, rest, zeros(16));
  if (version === Version.of13) return join(number, zeros(4), mac, zeros(2), rest, zeros(24));
  return sized(4, number, zeros(4), mac, zeros(2), rest, property(ETHERNET_PROPERTY, zeros(28)));
}

export const listPorts: Listing = ({ bridge, body, version }) =>
  portsOf(bridge, version >= Version.of15 ? body.optionalPort(version) : undefined).map((port) =>
    portDescription(port, version),
  );

export const listPortStatistics: Listing = ({ bridge, body, version }) =>
  portsOf(bridge, body.optionalPort(version)).map(({ ofport, stats: { rx, tx } }) => {
    const number = portBytes(ofport, version);
    const unknown = (count: number): Parts => Array.from({ length: count }, () => UNKNOWN_COUNT);
    const counts = [rx.packets, tx.packets, rx.bytes, tx.bytes].map(u64);
    const noAge = [u32(NONE), u32(NONE)];
    if (version === Version.of10) return [number, zeros(6), counts, unknown(8)];
    if (version === Version.of13) return [number, zeros(4), counts, unknown(8), noAge];
    return sized(0, zeros(4), number, noAge, counts, unknown(4));
  });

export function readPortMod({ bridge, body, version }: Request): Change {
  const number = body.port(version, "badModifiedPort");
  const [config, mask] = [body.skip(version === Version.of10 ? 6 : 12).u32(), body.u32()];
  const blocks = blocksIn(version).filter(([, bit]) => mask & bit);
  if (config & mask & ~blocks.reduce((known, [, bit]) => known | bit, PORT_DOWN)) {
    throw new OpenFlowError("badPortConfig", "that setting of a port is not simulated");
  }
  return (undo) => {
    const port = bridge.ports.get(number);
    if (!port) throw new OpenFlowError("badModifiedPort", `there is no port ${number}`);
    const [wasDown, blocked] = [port.faults.includes("admin"), port.blocked];
    undo?.push(() => Object.assign(port, { live: !wasDown, blocked }));
    if (mask & PORT_DOWN) port.live = !(config & PORT_DOWN);
    port.blocked = { ...blocked, ...Object.fromEntries(blocks.map(([block, bit]) => [block, (config & bit) !== 0])) };
  };
}
