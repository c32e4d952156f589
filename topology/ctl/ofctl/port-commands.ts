/** Ports, packets and connections. */
import { InputError } from "../../../datapath/base/errors.ts";
import { portMac } from "../../../datapath/bridge/port-mac.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import { ReservedPort } from "../../../datapath/openflow/action.ts";
import { parseBytes, parseChoice, parseNumber } from "../../../datapath/openflow/literals.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { formatPort, type ParseOptions, parsePort } from "../../../datapath/openflow/names.ts";
import { parseActions } from "../../../datapath/openflow/parse-actions.ts";
import { parseFlowSpec } from "../../../datapath/openflow/parse-flow.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { wholeText } from "../../../datapath/openflow/syntax.ts";
import { formatMac } from "../../../datapath/packet/address.ts";
import { FIRST_HEADER_WORD, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { HeaderSize } from "../../../datapath/packet/protocols.ts";
import { sortedBy } from "../listing.ts";
import { header, type OfctlCommands, type Request } from "./request.ts";

const BLOCKS = [
  ["receive", "NO_RECV"],
  ["flood", "NO_FLOOD"],
  ["forward", "NO_FWD"],
] as const;

function chosenPorts(request: Request): Port[] {
  if (request.args.length > 0) return [request.port(request.args[0])];
  return sortedBy(request.bridge.ports.values(), ({ ofport }) => ofport);
}

function configOf({ faults, blocked }: Port): string[] {
  const flags = BLOCKS.flatMap(([block, flag]) => (blocked[block] ? flag : []));
  return faults.includes("admin") ? ["PORT_DOWN", ...flags] : flags;
}

function describePorts(request: Request): string[] {
  const lines = chosenPorts(request).flatMap((port) => [
    ` ${formatPort(port.ofport)}(${port.name}): addr:${formatMac(portMac(port))}`,
    `     config:     ${configOf(port).join(" ") || "0"}`,
    `     state:      ${port.live ? "LIVE" : port.isLinkUp ? "0" : "LINK_DOWN"}`,
    "     speed: 0 Mbps now, 0 Mbps max",
  ]);
  return [header("OFPST_PORT_DESC reply"), ...lines];
}

function show(request: Request): string[] {
  const { bridge } = request;
  const id = bridge.datapathId.toString(16).padStart(16, "0");
  return [
    `${header("OFPT_FEATURES_REPLY")} dpid:${id}`,
    "n_tables:254, n_buffers:0",
    "capabilities: FLOW_STATS TABLE_STATS PORT_STATS GROUP_STATS",
    ...describePorts(request),
    `${header("OFPT_GET_CONFIG_REPLY")} frags=normal miss_send_len=0`,
  ];
}

function dumpPorts(request: Request): string[] {
  const ports = chosenPorts(request);
  const lines = ports.flatMap(({ ofport, stats: { rx, tx } }) => [
    `  port ${formatPort(ofport, request.names).padStart(2)}: rx pkts=${rx.packets}, bytes=${rx.bytes}, drop=?, errs=?, frame=?, over=?, crc=?`,
    `           tx pkts=${tx.packets}, bytes=${tx.bytes}, drop=?, errs=?, coll=?`,
  ]);
  return [`${header("OFPST_PORT reply")} ${ports.length} ports`, ...lines];
}

function modifyPort(request: Request): void {
  const port = request.port(request.args[0]);
  const choices = ["up", "down", ...BLOCKS.flatMap(([block]) => [block, `no-${block}`])];
  const change = request.parse(request.args[1], (text) => parseChoice(wholeText(text), "the change", choices));
  if (change === "up" || change === "down") port.live = change === "up";
  else port.blocked = { ...port.blocked, [change.replace("no-", "")]: change.startsWith("no-") };
}

function readFrame(hex: string, offset: number): Packet {
  const frame = parseBytes({ text: hex, offset });
  if (frame.length < HeaderSize.ethernet)
    throw new InputError("the packet is shorter than an Ethernet header", { offset });
  return Packet.from(frame);
}

/** Reads `in_port=PORT,packet=HEX,actions=...`, with any other metadata fields. */
function readPacketOut(text: string, options: ParseOptions): [Packet, ReturnType<typeof parseActions>] {
  const given = /\bpacket=(\w*)/.exec(text);
  const start = text.indexOf("actions=");
  if (!given || start < given.index) {
    throw new InputError("packet-out needs a packet and then actions", {
      hint: "Write in_port=1,packet=HEX,actions=table.",
    });
  }
  const packet = readFrame(given[1], given.index);
  const { match } = parseFlowSpec(text.slice(0, start).replace(given[0], " ".repeat(given[0].length)), options);
  if ((match.terms.at(-3) ?? 0) >= FIRST_HEADER_WORD)
    throw new InputError("packet-out takes header fields from the packet");
  const withPort = match.and(Match.all.withWord(Word.inPort, ReservedPort.controller)) ?? match;
  packet.key.set(keyOf(withPort).subarray(0, FIRST_HEADER_WORD));
  const end = start + "actions=".length;
  return [packet, parseActions(" ".repeat(end) + text.slice(end), options)];
}

function packetOut(request: Request): void {
  const { bridge, args } = request;
  if (args.length === 1) return bridge.packetOut(...request.parse(args[0], readPacketOut));
  if (args.length === 2) throw new InputError("packet-out needs a packet after the port and the actions");
  const port = request.parse(args[0], (text, options) => parsePort(wholeText(text), options));
  const actions = request.parse(args[1], parseActions);
  for (const packet of args.slice(2).map((hex) => request.parse(hex, (text) => readFrame(text, 0)))) {
    packet.key[Word.inPort] = port;
    bridge.packetOut(packet, actions);
  }
}

function flushZone(request: Request): void {
  const zone = request.parse(request.args[0], (text) => parseNumber(wholeText(text), "a zone", 0xffff));
  request.bridge.switch.conntrack.flush(zone);
}

export const portCommands: OfctlCommands = {
  show: { usage: "", run: show },
  "dump-ports": { usage: "[PORT]", run: dumpPorts },
  "dump-ports-desc": { usage: "[PORT]", run: describePorts },
  "mod-port": { usage: "PORT CHANGE", run: modifyPort },
  "packet-out": { usage: "PACKET-OUT...", run: packetOut },
  "ct-flush-zone": { usage: "ZONE", run: flushZone },
};
