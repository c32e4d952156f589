/** The actions that change fields. All the older spellings become set_field, as they do in OpenFlow 1.5. */
import { ones } from "../packet/address.ts";
import { EthType, isVlanType, VLAN_PRESENT } from "../packet/protocols.ts";
import type { ActionParser, ActionScope } from "./action-scope.ts";
import type { Action, SetFieldAction } from "./action.ts";
import { type Field, type Subfield, subfieldMask } from "./field.ts";
import { fields } from "./fields.ts";
import { parseBits, parseNumber } from "./literals.ts";
import { parseField } from "./names.ts";
import { cut, fault, type Item, type Span } from "./syntax.ts";
import { parseValue } from "./values.ts";

const DSCP_BITS = 0xfcn;
const PRESENT = BigInt(VLAN_PRESENT);
const MOST_TAGS = 2;

function setField(field: Field, value: bigint, mask: bigint = ones(field.bits)): SetFieldAction {
  if (field === fields.nw_tos) return setField(fields.ip_dscp, value >> 2n, mask >> 2n);
  return mask === ones(field.bits) ? { type: "set_field", field, value } : { type: "set_field", field, value, mask };
}

export function arrow({ key, value, target }: Item): [from: Span, to: Span] {
  const [source, destination] = target ? [value, target] : cut(value, "->");
  if (!destination) throw fault(key, `${key.text} needs "->" and a destination`, `Write ${key.text}:SOURCE->FIELD.`);
  return [source, destination];
}

export function checkWidths(from: Subfield, to: Subfield, at: Span): void {
  if (from.bits !== to.bits) throw fault(at, `the source has ${from.bits} bits, but the destination has ${to.bits}`);
}

function parseWritten(field: Field, span: Span, scope: ActionScope): SetFieldAction {
  const { value, mask } = parseValue(field, span, scope.options);
  if (field === fields.nw_tos && value & ~DSCP_BITS) {
    throw fault(span, "nw_tos must be a multiple of 4", "Its two low bits are ECN: set them with nw_ecn.");
  }
  if (field === fields.vlan_vid && mask & ~value & PRESENT) {
    throw fault(span, "a value of vlan_vid must have bit 12 set", `Write ${value | PRESENT}, or use mod_vlan_vid.`);
  }
  return setField(field, value, mask);
}

function parseSetField(item: Item, scope: ActionScope): Action {
  const [value, name] = arrow(item);
  const field = parseField(name, scope.options);
  scope.checkWrite(field, name);
  return noteTag(parseWritten(field, value, scope), scope);
}

function parseLoad(item: Item, scope: ActionScope): Action {
  const [source, name] = arrow(item);
  const to = scope.destination(name);
  const value = parseBits(source, to.bits, name.text) << BigInt(to.offset);
  return noteTag(setField(to.field, value, subfieldMask(to)), scope);
}

function noteTag(action: SetFieldAction, scope: ActionScope): Action {
  if (action.field === fields.vlan_tci && (action.mask ?? PRESENT) & PRESENT) {
    scope.tags = action.value & PRESENT ? Math.max(scope.tags, 1) : 0;
  }
  return action;
}

function parseMove(item: Item, scope: ActionScope): Action {
  const [source, destination] = arrow(item);
  const [from, to] = [scope.source(source), scope.destination(destination)];
  checkWidths(from, to, source);
  return { type: "move", from, to };
}

/** OpenFlow 1.0's actions need no prerequisite: they do nothing to a packet that lacks the field. */
function modify(...candidates: Field[]): ActionParser {
  return ({ key, value }, scope) => {
    const write = (field: Field): SetFieldAction => {
      const action = parseWritten(field, value, scope);
      if (action.mask !== undefined) throw fault(value, `${key.text} takes no mask`, "Use set_field.");
      return action;
    };
    const known = candidates.find(({ prerequisite }) => !prerequisite || scope.ensures(prerequisite));
    if (known && known !== fields.nw_ttl) return write(known);
    return candidates.map((field, index) => ({
      ...write(field),
      spelling: index === 0 ? `${key.text}:${value.text}` : "",
    }));
  };
}

function modifyTag(field: Field, pushes: boolean): ActionParser {
  return ({ key, value: span }, scope) => {
    const value = parseBits(span, field.bits, key.text);
    const action = field === fields.dl_vlan ? setField(fields.vlan_vid, value | PRESENT) : setField(field, value);
    if (scope.tags > 0) return action;
    if (!pushes) scope.require("vlan", key, key.text);
    scope.tags = 1;
    if (!scope.options.openFlow10) return pushes ? [{ type: "push_vlan", ethertype: EthType.vlan }, action] : action;
    const shift = BigInt(field.shift);
    return setField(fields.vlan_tci, (value << shift) | PRESENT, (ones(field.bits) << shift) | PRESENT);
  };
}

function parsePushVlan({ key, value }: Item, scope: ActionScope): Action {
  const ethertype = parseNumber(value, "an Ethertype", 0xffff);
  if (!isVlanType(ethertype)) throw fault(value, `${value.text} is not a VLAN Ethertype`, "Use 0x8100 or 0x88a8.");
  if (++scope.tags > MOST_TAGS) throw fault(key, `a packet can have at most ${MOST_TAGS} VLAN tags`);
  return { type: "push_vlan", ethertype };
}

function parsePopVlan(_: Item, scope: ActionScope): Action {
  scope.tags = Math.max(0, scope.tags - 1);
  return { type: "pop_vlan" };
}

export const WRITE_PARSERS: Readonly<Record<string, ActionParser>> = {
  set_field: parseSetField,
  load: parseLoad,
  move: parseMove,
  push: ({ value }, scope) => ({ type: "push", subfield: scope.source(value) }),
  pop: ({ value }, scope) => ({ type: "pop", subfield: scope.destination(value) }),
  mod_dl_src: modify(fields.eth_src),
  mod_dl_dst: modify(fields.eth_dst),
  mod_nw_src: modify(fields.ip_src),
  mod_nw_dst: modify(fields.ip_dst),
  mod_nw_tos: modify(fields.nw_tos),
  mod_nw_ecn: modify(fields.nw_ecn),
  mod_nw_ttl: modify(fields.nw_ttl),
  set_nw_ttl: modify(fields.nw_ttl),
  mod_tp_src: modify(fields.tcp_src, fields.udp_src, fields.sctp_src),
  mod_tp_dst: modify(fields.tcp_dst, fields.udp_dst, fields.sctp_dst),
  set_tunnel: modify(fields.tun_id),
  set_tunnel64: modify(fields.tun_id),
  mod_vlan_vid: modifyTag(fields.dl_vlan, true),
  set_vlan_vid: modifyTag(fields.dl_vlan, false),
  mod_vlan_pcp: modifyTag(fields.vlan_pcp, true),
  set_vlan_pcp: modifyTag(fields.vlan_pcp, false),
  push_vlan: parsePushVlan,
  pop_vlan: parsePopVlan,
  strip_vlan: parsePopVlan,
};
