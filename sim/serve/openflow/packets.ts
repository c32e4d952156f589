/** Packets from a controller, and to one. */
import type { PacketIn } from "../../../datapath/bridge/bridge.ts";
import { ReservedPort } from "../../../datapath/openflow/action.ts";
import { readSubfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields, tunMetadata } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { FIRST_HEADER_WORD, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { HeaderSize } from "../../../datapath/packet/protocols.ts";
import { checkReferences } from "./flow-mods.ts";
import type { Request } from "./request.ts";
import { PACKET_IN_REASONS } from "./wire/action-types.ts";
import { readActions } from "./wire/actions.ts";
import { padded, type Parts, property, u8, u16, u32, u64, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { entriesBytes, MATCHABLE_FIELDS, oxmMatchBytes, readOxmMatch } from "./wire/match.ts";
import type { Dialect } from "./wire/oxm.ts";
import { type MessageType, NONE, Version } from "./wire/protocol.ts";

/** Numbered by their place. */
export const PACKET_IN_FORMATS = ["standard", "nicira", "nicira2"] as const;

const Property = { packet: 0, table: 3, cookie: 4, reason: 5, metadata: 6, userdata: 7 };
const NO_COOKIE = -1n;
/** Leaves room in a message for all of a packet's metadata. */
const MAX_FRAME_BYTES = 64_000;

/** Returns a function that sends the packet. */
export function readPacketOut(request: Request): () => void {
  const { bridge, body, version } = request;
  const buffer = body.u32();
  const inPort = version >= Version.of15 ? undefined : body.port(version);
  const length = body.u16();
  body.skip(version === Version.of10 ? 0 : inPort === undefined ? 2 : 6);
  const metadata = inPort === undefined ? readOxmMatch(body, request) : Match.all.withWord(Word.inPort, inPort);
  const actions = readActions(body.part(length), request);
  if (buffer !== NONE) throw new OpenFlowError("unknownBuffer", "the switch buffers no packets");
  if (body.remaining < HeaderSize.ethernet) throw new OpenFlowError("badPacket", "the packet has no Ethernet header");
  const packet = Packet.from(body.bytes());
  packet.key.set(keyOf(metadata).subarray(0, FIRST_HEADER_WORD));
  if (metadata.maskAt(Word.inPort) === 0) packet.key[Word.inPort] = ReservedPort.controller;
  checkReferences(bridge, actions);
  return () => bridge.packetOut(packet, actions);
}

/** From OpenFlow 1.3 on, a flow of priority 0 that matches everything stands for a miss. */
export function reasonOf({ action, flow }: PacketIn, version: number): number {
  const isMiss = version !== Version.of10 && flow?.priority === 0 && flow.match.terms.length === 0;
  return PACKET_IN_REASONS.indexOf(action.reason ?? (isMiss ? "no_match" : "action"));
}

/** The input port, and the other metadata that is set. */
function metadataOf({ key }: Packet, { tlvMap }: Dialect): Match {
  const options = tlvMap.entries().map((slot) => tunMetadata(slot.index, slot));
  const candidates = [...MATCHABLE_FIELDS, ...options].filter(
    (field) => field.word < FIRST_HEADER_WORD && !field.prerequisite && field !== fields.actset_output,
  );
  return candidates.reduce((match, field) => {
    const value = readSubfield(key, subfield(field));
    return value !== 0n || field === fields.in_port ? match.with(field, value) : match;
  }, Match.all);
}

export function packetInMessage(
  packetIn: PacketIn,
  format: (typeof PACKET_IN_FORMATS)[number],
  dialect: Dialect,
): [MessageType, Parts] {
  const { packet, action, flow } = packetIn;
  const frame = packet.frame.subarray(0, MAX_FRAME_BYTES);
  const reason = u8(reasonOf(packetIn, dialect.version));
  const [table, cookie] = [u8(flow?.table ?? 0), u64(flow?.cookie ?? NO_COOKIE)];
  const metadata = metadataOf(packet, dialect);
  const head = [u32(NONE), u16(packet.length)];
  if (format === "nicira2") {
    const properties = [
      property(Property.packet, frame),
      property(Property.table, table),
      flow ? property(Property.cookie, zeros(4), cookie) : [],
      property(Property.reason, reason),
      property(Property.metadata, entriesBytes(metadata, dialect)),
      action.userdata?.length ? property(Property.userdata, action.userdata) : [],
    ];
    return ["nxPacketIn2", properties];
  }
  if (dialect.version !== Version.of10) {
    return ["packetIn", [head, reason, table, cookie, oxmMatchBytes(metadata, dialect), zeros(2), frame]];
  }
  if (format === "standard") return ["packetIn", [head, u16(packet.key[Word.inPort]), reason, zeros(1), frame]];
  const entries = entriesBytes(metadata, dialect);
  return ["nxPacketIn", [head, reason, table, cookie, u16(entries.length), zeros(6), padded(entries), zeros(2), frame]];
}
