/** Decodes actions to the text that `ovs-ofctl` takes. */
import { ReservedPort } from "../../../../datapath/openflow/action.ts";
import { formatBytes, hex } from "../../../../datapath/openflow/literals.ts";
import { commaList } from "../../../../datapath/openflow/syntax.ts";
import { formatIp, formatMac } from "../../../../datapath/packet/address.ts";
import {
  actionNamed,
  type ActionType,
  BUNDLE_ALGORITHMS,
  ControllerProperty,
  HASHED_FIELDS,
  PACKET_IN_REASONS,
  SAMPLE_DIRECTIONS,
} from "./action-types.ts";
import type { Cursor } from "./bytes.ts";
import { readCt, readNat } from "./conntrack.ts";
import { OpenFlowError } from "./errors.ts";
import { readLearn } from "./learn.ts";
import { type Dialect, fieldOf, rangeText, readField, readHeader, readValueText, subfieldText } from "./oxm.ts";
import { ALL_TABLES, EXPERIMENTER, NICIRA, ONF } from "./protocol.ts";

const MAX_NESTING = 32;
const ONF_COPY_FIELD = 3200;

type Reader = (body: Cursor, dialect: Dialect, nested: (list: Cursor) => string[]) => string;

function readOutput(body: Cursor, { version }: Dialect): string {
  const port = body.port(version, "badOutPort");
  return port === ReservedPort.controller ? `controller:${body.u16()}` : `output:${port}`;
}

function readSetField(body: Cursor, dialect: Dialect): string {
  const header = readHeader(body);
  const field = fieldOf(header, dialect);
  return `set_field:${readValueText(body, header, field) || "*"}->${field.name}`;
}

function readMove(body: Cursor, dialect: Dialect, padding: number): string {
  const [bits, from, to] = [body.u16(), body.u16(), body.u16()];
  const source = subfieldText(readField(body.skip(padding), dialect), from, bits);
  return `move:${source}->${subfieldText(readField(body, dialect), to, bits)}`;
}

/** A range of bits, and then its field. */
function readRange(body: Cursor, dialect: Dialect, padding: number = 0): string {
  const range = body.u16();
  return rangeText(readField(body.skip(padding), dialect), range);
}

function readLoad(body: Cursor, dialect: Dialect): string {
  const to = readRange(body, dialect);
  return `load:${hex(body.wide(8))}->${to}`;
}

function readStacked(body: Cursor, dialect: Dialect): string {
  const offset = body.u16();
  return subfieldText(readField(body, dialect), offset, body.u16());
}

function readResubmit(body: Cursor): string {
  const [port, table] = [body.u16(), body.u8()];
  return `${port},${table === ALL_TABLES ? "" : table}`;
}

function readBundle(body: Cursor, dialect: Dialect, loads: boolean): string {
  const [algorithm, hashed, basis] = [BUNDLE_ALGORITHMS[body.u16()], HASHED_FIELDS[body.u16()], body.u16()];
  const count = body.skip(4).u16();
  const destination = body.part(10);
  const members = Array.from({ length: count }, () => body.u16()).join(",");
  return commaList(
    `${hashed},${basis},${algorithm},ofport`,
    loads && readRange(destination, dialect),
    `members:${members}`,
  );
}

function readSample(body: Cursor, form: number): string {
  const ids = `probability=${body.u16()},collector_set_id=${body.u32()},obs_domain_id=${body.u32()},obs_point_id=${body.u32()}`;
  const port = form > 1 ? body.u16() : ReservedPort.none;
  const direction = form > 2 && SAMPLE_DIRECTIONS[body.u8()];
  return `sample(${commaList(ids, port !== ReservedPort.none && `sampling_port=${port}`, direction)})`;
}

function readControllerProperty(type: number, body: Cursor): string {
  if (type === ControllerProperty.maxLength) return `max_len=${body.u16()}`;
  if (type === ControllerProperty.id) return `id=${body.u16()}`;
  if (type === ControllerProperty.reason) return `reason=${PACKET_IN_REASONS[body.u8()]}`;
  if (type === ControllerProperty.userdata) return `userdata=${formatBytes(body.bytes())}`;
  if (type === ControllerProperty.meter) return `meter_id=${body.u32()}`;
  if (type === ControllerProperty.pause) return "pause";
  throw new OpenFlowError("badArgument", `a controller action has no property ${type}`);
}

function readConjunction(body: Cursor): string {
  const place = `${body.u8() + 1}/${body.u8()}`;
  return `conjunction(${body.u32()},${place})`;
}

function readLengthCheck(body: Cursor, dialect: Dialect): string {
  const [length, bit] = [body.u16(), body.u16()];
  return `check_pkt_larger(${length})->${subfieldText(readField(body, dialect), bit, 1)}`;
}

function readTtlControllers(body: Cursor): string {
  const count = body.part(6).u16();
  return `dec_ttl(${Array.from({ length: count }, () => body.u16()).join(",")})`;
}

const READERS: Readonly<Record<ActionType, Reader>> = {
  output: readOutput,
  output_truncated: (body) => `output(port=${body.u16()},max_len=${body.u32()})`,
  output_field: (body, dialect) => `output:${readRange(body, dialect)}`,
  output_field2: (body, dialect) => `output:${readRange(body, dialect, 2)}`,
  enqueue: (body) => `enqueue(${body.u16()},${body.skip(6).u32()})`,
  controller: (body) => `controller(max_len=${body.u16()},id=${body.u16()},reason=${PACKET_IN_REASONS[body.u8()]})`,
  controller2: (body) =>
    `controller(${[...body.skip(6).items()].map((item) => readControllerProperty(...item)).join()})`,
  bundle: (body, dialect) => `bundle(${readBundle(body, dialect, false)})`,
  bundle_load: (body, dialect) => `bundle_load(${readBundle(body, dialect, true)})`,
  group: (body) => `group:${body.u32()}`,
  nx_group: (body) => `group:${body.skip(2).u32()}`,
  meter: (body) => `meter:${body.u32()}`,
  set_queue: (body) => `set_queue:${body.u32()}`,
  nx_set_queue: (body) => `set_queue:${body.skip(2).u32()}`,
  pop_queue: () => "pop_queue",
  mod_vlan_vid: (body) => `mod_vlan_vid:${body.u16()}`,
  mod_vlan_pcp: (body) => `mod_vlan_pcp:${body.u8()}`,
  set_vlan_vid: (body) => `set_vlan_vid:${body.u16()}`,
  set_vlan_pcp: (body) => `set_vlan_pcp:${body.u8()}`,
  push_vlan: (body) => `push_vlan:${body.u16()}`,
  pop_vlan: () => "pop_vlan",
  mod_dl_src: (body) => `mod_dl_src:${formatMac(body.wide(6))}`,
  mod_dl_dst: (body) => `mod_dl_dst:${formatMac(body.wide(6))}`,
  mod_nw_src: (body) => `mod_nw_src:${formatIp({ version: 4, value: body.wide(4) })}`,
  mod_nw_dst: (body) => `mod_nw_dst:${formatIp({ version: 4, value: body.wide(4) })}`,
  mod_nw_tos: (body) => `mod_nw_tos:${body.u8()}`,
  mod_nw_ecn: (body) => `mod_nw_ecn:${body.u8()}`,
  mod_nw_ttl: (body) => `mod_nw_ttl:${body.u8()}`,
  mod_tp_src: (body) => `mod_tp_src:${body.u16()}`,
  mod_tp_dst: (body) => `mod_tp_dst:${body.u16()}`,
  dec_ttl: () => "dec_ttl",
  nx_dec_ttl: () => "dec_ttl",
  dec_ttl_ids: readTtlControllers,
  set_tunnel: (body) => `set_tunnel:${body.skip(2).u32()}`,
  set_tunnel64: (body) => `set_tunnel64:${hex(body.skip(6).wide(8))}`,
  set_field: readSetField,
  load: readLoad,
  load2: readSetField,
  move: (body, dialect) => readMove(body, dialect, 0),
  copy_field: (body, dialect) => readMove(body, dialect, 2),
  push: (body, dialect) => `push:${readStacked(body, dialect)}`,
  pop: (body, dialect) => `pop:${readStacked(body, dialect)}`,
  write_metadata: (body) => `write_metadata:${hex(body.skip(6).wide(8))}/${hex(body.wide(8))}`,
  resubmit: (body) => `resubmit:${body.u16()}`,
  resubmit_table: (body) => `resubmit(${readResubmit(body)})`,
  resubmit_ct: (body) => `resubmit(${readResubmit(body)},ct)`,
  clone: (body, _, nested) => `clone(${nested(body.skip(6)).join(",")})`,
  exit: () => "exit",
  note: (body) => `note:${formatBytes(body.bytes())}`,
  conjunction: readConjunction,
  check_pkt_larger: readLengthCheck,
  fin_timeout: (body) => `fin_timeout(idle_timeout=${body.u16()},hard_timeout=${body.u16()})`,
  learn: (body, dialect) => readLearn(body, dialect, false),
  learn2: (body, dialect) => readLearn(body, dialect, true),
  sample: (body) => readSample(body, 1),
  sample2: (body) => readSample(body, 2),
  sample3: (body) => readSample(body, 3),
  ct: readCt,
  nat: readNat,
  ct_clear: () => "ct_clear",
};

function typeOf(number: number, body: Cursor, version: number): ActionType | undefined {
  if (number !== EXPERIMENTER) return actionNamed(number, version);
  const [vendor, subtype] = [body.u32(), body.u16()];
  if (vendor === NICIRA) return actionNamed(subtype);
  if (vendor !== ONF || subtype !== ONF_COPY_FIELD) throw new OpenFlowError("badActionVendor", "unknown vendor");
  body.skip(2);
  return "copy_field";
}

export function readActionTexts(list: Cursor, dialect: Dialect, depth: number = 0): string[] {
  if (depth > MAX_NESTING) throw new OpenFlowError("badArgument", `actions nest more than ${MAX_NESTING} deep`);
  return Array.from(list.items("badActionLength"), ([number, body]) => {
    const type = typeOf(number, body, dialect.version);
    if (!type) throw new OpenFlowError("badAction", "one of the actions is not simulated");
    return READERS[type](body, dialect, (inner) => readActionTexts(inner, dialect, depth + 1));
  });
}
