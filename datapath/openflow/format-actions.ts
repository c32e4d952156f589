/** Prints actions as `ovs-ofctl -O OpenFlow15` does. */
import { formatIp, type IpAddress, ones } from "../packet/address.ts";
import {
  type Action,
  type BundleAction,
  type ControllerAction,
  type CtAction,
  type LearnAction,
  type LearnSpec,
  type Nat,
  type Range,
  ReservedPort,
  type SampleAction,
  type SetFieldAction,
  WHOLE_PACKET,
} from "./action.ts";
import { isWholeField } from "./field.ts";
import { fields } from "./fields.ts";
import { DEFAULT_PRIORITY } from "./flow.ts";
import { formatBytes, hex } from "./literals.ts";
import { formatPort, formatSubfield, formatTable, type Names } from "./names.ts";
import { commaList } from "./syntax.ts";
import { formatValue } from "./values.ts";

export function formatActions(actions: readonly Action[], names: Names = {}): string {
  return (
    actions
      .map((action) => formatAction(action, names))
      .filter(Boolean)
      .join(",") || "drop"
  );
}

function formatAction(action: Action, names: Names): string {
  switch (action.type) {
    case "output":
      return formatOutput(action.port, action.maxLength, names);
    case "output_field":
      return `output:${formatSubfield(action.from)}`;
    case "resubmit": {
      const port =
        action.port === undefined || action.port === ReservedPort.inPort ? "" : formatPort(action.port, names);
      if (action.table === undefined && !action.ct) return `resubmit:${port}`;
      return `resubmit(${port},${action.table === undefined ? "" : formatTable(action.table, names)}${action.ct ? ",ct" : ""})`;
    }
    case "goto_table":
      return `goto_table:${formatTable(action.table, names)}`;
    case "clone":
    case "write_actions":
      return `${action.type}(${formatActions(action.actions, names)})`;
    case "write_metadata":
      return `write_metadata:${formatValue(fields.metadata, action, names)}`;
    case "set_field":
      return action.spelling ?? formatSetField(action, names);
    case "move":
      return `move:${formatSubfield(action.from)}->${formatSubfield(action.to)}`;
    case "push":
    case "pop":
      return `${action.type}:${formatSubfield(action.subfield)}`;
    case "push_vlan":
      return `push_vlan:${hex(action.ethertype)}`;
    case "dec_ttl":
      return action.controllers ? `dec_ttl(${action.controllers.join(",")})` : "dec_ttl";
    case "group":
    case "meter":
    case "set_queue":
      return `${action.type}:${action.id}`;
    case "conjunction":
      return `conjunction(${action.id},${action.clause}/${action.clauses})`;
    case "check_pkt_larger":
      return `check_pkt_larger(${action.length})->${formatSubfield(action.to)}`;
    case "fin_timeout":
      return `fin_timeout(${commaList(setting("idle_timeout", action.idleTimeout), setting("hard_timeout", action.hardTimeout))})`;
    case "note":
      return `note:${formatBytes(action.bytes)}`;
    case "sample":
      return formatSample(action, names);
    case "bundle":
      return formatBundle(action, names);
    case "controller":
      return formatController(action);
    case "ct":
      return formatCt(action, names);
    case "learn":
      return formatLearn(action, names);
    default:
      return action.type;
  }
}

/** Zero is each setting's default, and is left out. */
function setting(name: string, value: number | undefined): string | undefined {
  return value ? `${name}=${value}` : undefined;
}

function formatOutput(port: number, maxLength: number | undefined, names: Names): string {
  if (port === ReservedPort.controller) return `CONTROLLER:${maxLength ?? WHOLE_PACKET}`;
  if (maxLength !== undefined) return `output(port=${formatPort(port, names)},max_len=${maxLength})`;
  return port >= ReservedPort.unset ? formatPort(port) : `output:${formatPort(port, names)}`;
}

function formatSetField({ field, value, mask = ones(field.bits) }: SetFieldAction, names: Names): string {
  return `set_field:${formatValue(field, { value, mask }, names)}->${field.name}`;
}

function formatBundle({ fields: hashed, basis, algorithm, members, to }: BundleAction, names: Names): string {
  const ports = members.map((port) => formatPort(port, names)).join(",");
  const list = commaList(hashed, String(basis), algorithm, "ofport", to && formatSubfield(to), `members:${ports}`);
  return `${to ? "bundle_load" : "bundle"}(${list})`;
}

function formatSample(
  { probability, collectorSet, domain, point, samplingPort, direction }: SampleAction,
  names: Names,
): string {
  const ids = `collector_set_id=${collectorSet},obs_domain_id=${domain},obs_point_id=${point}`;
  const port = samplingPort !== undefined && `sampling_port=${formatPort(samplingPort, names)}`;
  return `sample(${commaList(`probability=${probability}`, ids, port, direction)})`;
}

function formatController(action: ControllerAction): string {
  const { reason = "action", maxLength = WHOLE_PACKET, id, userdata, request, pause, meter } = action;
  const data = userdata?.length ? `userdata=${formatBytes(userdata)}` : request && `request=${request.kind}`;
  const details = commaList(setting("id", id), data, pause && "pause", setting("meter_id", meter));
  if (reason === "action" && details === "") return `CONTROLLER:${maxLength}`;
  const limit = maxLength !== WHOLE_PACKET && `max_len=${maxLength}`;
  return `controller(${commaList(reason !== "action" && `reason=${reason}`, limit, details)})`;
}

function formatCt({ commit, force, table, zone, nat, exec, alg }: CtAction, names: Names): string {
  return `ct(${commaList(
    commit && "commit",
    force && "force",
    table !== undefined && `table=${formatTable(table, names)}`,
    typeof zone === "number" ? setting("zone", zone) : `zone=${formatSubfield(zone)}`,
    nat && formatNat(nat),
    exec && exec.length > 0 && `exec(${formatActions(exec, names)})`,
    alg && `alg=${alg}`,
  )})`;
}

function formatRange<T>({ min, max }: Range<T>, format: (end: T) => string): string {
  return format(min) === format(max) ? format(min) : `${format(min)}-${format(max)}`;
}

function formatNat({ direction, addresses, ports, persistent, portChoice }: Nat): string {
  if (!direction) return "nat";
  const address = (ip: IpAddress): string => (ip.version === 6 && ports ? `[${formatIp(ip)}]` : formatIp(ip));
  const target = addresses ? `=${formatRange(addresses, address)}${ports ? `:${formatRange(ports, String)}` : ""}` : "";
  return `nat(${commaList(direction + target, persistent && "persistent", portChoice)})`;
}

function formatLearn(learn: LearnAction, names: Names): string {
  return `learn(${commaList(
    `table=${formatTable(learn.table, names)}`,
    setting("idle_timeout", learn.idleTimeout),
    setting("hard_timeout", learn.hardTimeout),
    setting("fin_idle_timeout", learn.finIdleTimeout),
    setting("fin_hard_timeout", learn.finHardTimeout),
    learn.priority !== DEFAULT_PRIORITY && `priority=${learn.priority}`,
    learn.sendFlowRemoved && "send_flow_rem",
    learn.deleteLearned && "delete_learned",
    learn.cookie && `cookie=${hex(learn.cookie)}`,
    setting("limit", learn.limit),
    learn.result && `result_dst=${formatSubfield(learn.result)}`,
    learn.specs.map((spec) => formatLearnSpec(spec, names)).join(","),
  )})`;
}

function formatLearnSpec(spec: LearnSpec, names: Names): string {
  if (spec.type === "output") return `output:${formatSubfield(spec.from)}`;
  const { from, to } = spec;
  const source = typeof from === "bigint" ? hex(from) : formatSubfield(from);
  const destination = formatSubfield(to);
  if (spec.type === "load") return `load:${source}->${destination}`;
  if (typeof from === "bigint" && isWholeField(to)) {
    return `${to.field.name}=${formatValue(to.field, { value: from, mask: ones(to.bits) }, names)}`;
  }
  return source === destination ? source : `${destination}=${source}`;
}
