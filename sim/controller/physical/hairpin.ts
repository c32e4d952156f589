/**
 * The tables behind chk_lb_hairpin() and ct_snat_to_vip. A backend that is balanced to itself must see the VIP as the
 * source, or it would answer without the network and the answer would never be translated back.
 */
import type { Action, LearnSpec } from "../../../datapath/openflow/action.ts";
import { type Field, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, xxreg } from "../../../datapath/openflow/fields.ts";
import { DEFAULT_PRIORITY, type Flow } from "../../../datapath/openflow/flow.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { type IpAddress, parseIp } from "../../../datapath/packet/address.ts";
import { savedSourceOf } from "../../../topology/ovsdb/files/gaps.ts";
import type { DatapathBinding, LoadBalancer } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag, Register, type TableLayout } from "../../lflow/layout.ts";
import { expandTemplates } from "../../lflow/syntax/template.ts";
import type { ChassisView } from "../chassis-view.ts";
import { addressField, IP_ETH_TYPE, isIp } from "./protocols.ts";
import { cookieOf, type FlowWriter, setFlag } from "./writer.ts";

const NATTED_MARK = 0x2;
const TRACKED = 0x20;
const PROTOCOL_NUMBERS = { tcp: 6, udp: 17, sctp: 132 } as const;

interface Target {
  readonly ip: IpAddress;
  readonly port: number | undefined;
}

interface Service {
  readonly row: LoadBalancer;
  readonly protocol: keyof typeof PROTOCOL_NUMBERS;
  readonly vip: Target;
  readonly backends: readonly Target[];
  /** The source that hairpinned packets get, when it is not the VIP. */
  readonly snatIp: IpAddress | undefined;
}

function parseTarget(text: string): Target | undefined {
  const [, bracketed, dotted, port] = /^(?:\[(.*)\]|([\d.]+))(?::(\d+))?$/.exec(text.trim()) ?? [];
  const ip = parseIp(bracketed ?? dotted ?? text.trim());
  return ip && { ip, port: Number(port) || undefined };
}

function servicesOf(view: ChassisView, datapath: DatapathBinding): Service[] {
  const { sb } = view.index;
  const rows = new Set(sb.referrers(datapath, "Load_Balancer", "datapaths"));
  for (const group of sb.referrers(datapath, "Logical_DP_Group", "datapaths")) {
    for (const row of sb.referrers(group, "Load_Balancer", "datapath_group")) rows.add(row);
  }
  const variables = sb.find("Chassis_Template_Var", "chassis", view.self.name)?.variables;
  const expanded = (text: string): string => expandTemplates(text, (name) => variables?.get(name) ?? "");
  return [...rows].flatMap((row) => {
    const snatIps = (row.options.get("hairpin_snat_ip") ?? "").split(/[\s,]+/).flatMap((word) => parseIp(word) ?? []);
    const protocol = row.protocol === "udp" || row.protocol === "sctp" ? row.protocol : "tcp";
    return [...row.vips].flatMap(([vipText, backendsText]): Service[] => {
      const vip = parseTarget(expanded(vipText));
      if (!vip) return [];
      const backends = expanded(backendsText)
        .split(",")
        .flatMap((text) => parseTarget(text) ?? []);
      return [{ row, protocol, vip, backends, snatIp: snatIps.find(({ version }) => version === vip.ip.version) }];
    });
  });
}

/** Packets that were addressed to the VIP. The logical pipeline keeps that address and port in registers. */
function wasFor({ row, vip: { ip, port }, protocol }: Service): Match {
  // Releases differ in those registers, so for a saved pipeline the connection itself is asked.
  if (savedSourceOf(row)) return connectionTo(ip, port, PROTOCOL_NUMBERS[protocol]);
  const match = isIp(ip.version).with(ip.version === 4 ? reg(1) : xxreg(1), ip.value);
  return port ? match.with(fields.nw_proto, PROTOCOL_NUMBERS[protocol]).with(reg(2), port, 0xffff) : match;
}

function connectionTo({ version, value }: IpAddress, port: number | undefined, protocol: number): Match {
  const match = isIp(version)
    .with(fields.ct_state, TRACKED, TRACKED)
    .with(version === 4 ? fields.ct_nw_dst : fields.ct_ipv6_dst, value);
  return port ? match.with(fields.nw_proto, protocol).with(fields.ct_tp_dst, port) : match;
}

/** Learns a flow that recognises the backend's answer. */
function learnReply(layout: TableLayout, { row, vip, protocol, snatIp }: Service): Action {
  const { version } = vip.ip;
  const same = (to: Field, from: Field = to): LearnSpec => ({ type: "match", from: subfield(from), to: subfield(to) });
  const fixed = (to: Field, from: bigint): LearnSpec => ({ type: "match", from, to: subfield(to) });
  const specs = [
    same(fields.metadata),
    fixed(fields.eth_type, BigInt(IP_ETH_TYPE[version])),
    same(addressField(version, "src")),
    fixed(addressField(version, "dst"), (snatIp ?? vip.ip).value),
    ...(vip.port
      ? [
          fixed(fields.nw_proto, BigInt(PROTOCOL_NUMBERS[protocol])),
          same(fields[`${protocol}_src`], fields[`${protocol}_dst`]),
        ]
      : [same(fields.nw_proto)]),
    { type: "load", from: 1n, to: subfield(reg(Register.flags), Flag.lookupHairpin, 1) } as const,
  ];
  const table = layout.checkHairpinReply;
  return { type: "learn", table, priority: DEFAULT_PRIORITY, specs, cookie: cookieOf(row), deleteLearned: true };
}

/** For each backend, the packets that it sent to the VIP and that were balanced back to it. */
function turnedBack(service: Service): Match[] {
  // Older pipelines keep the mark in ct_label.
  const natted = wasFor(service).with(fields.ct_mark, NATTED_MARK, savedSourceOf(service.row) ? 0 : NATTED_MARK);
  return service.backends.flatMap(({ ip, port }) => {
    if (ip.version !== service.vip.ip.version) return [];
    const toItself = natted
      .with(addressField(ip.version, "src"), ip.value)
      .with(addressField(ip.version, "dst"), ip.value);
    return port && service.vip.port ? toItself.with(fields[`${service.protocol}_dst`], port) : toItself;
  });
}

export type Learner = Pick<Flow, "match" | "actions">;

function learnersOf(layout: TableLayout, service: Service): Learner[] {
  const actions = [setFlag(Flag.lookupHairpin), learnReply(layout, service)];
  return turnedBack(service).map((match) => ({ match, actions }));
}

/** The flows that learn under each of these cookies, on any of the chassis's datapaths. */
export function hairpinLearners(
  view: ChassisView,
  layout: TableLayout,
  cookies: readonly bigint[],
): Map<bigint, Learner[]> {
  const learners = new Map(cookies.map((cookie): [bigint, Learner[]] => [cookie, []]));
  if (learners.size === 0) return learners;
  for (const service of [...view.remembered].flatMap((datapath) => servicesOf(view, datapath))) {
    learners.get(cookieOf(service.row))?.push(...learnersOf(layout, service));
  }
  return learners;
}

export function detectHairpin(flows: FlowWriter, datapath: DatapathBinding): void {
  for (const service of servicesOf(flows.view, datapath)) {
    for (const { match, actions } of learnersOf(flows.layout, service)) {
      flows.add(100, match, actions, "a backend was balanced to itself", service.row);
    }
  }
}

export function snatHairpin(flows: FlowWriter, datapath: DatapathBinding): void {
  for (const service of servicesOf(flows.view, datapath)) {
    const source = service.snatIp ?? service.vip.ip;
    const priority = (service.snatIp ? 200 : 100) - (service.vip.port ? 0 : 10);
    const zone = subfield(reg(Register.snatZone), 0, 16);
    const snat: Action = {
      type: "ct",
      commit: true,
      zone,
      nat: { direction: "src", addresses: { min: source, max: source } },
    };
    flows.add(priority, wasFor(service), [snat], "the backend sees the load balancer as the source", service.row);
  }
}
