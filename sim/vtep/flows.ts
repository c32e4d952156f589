/**
 * A top-of-rack switch's forwarding, as OpenFlow. Table 0 finds the logical switch, from a port and VLAN or from a
 * VNI, and table 1 finds the destination in it.
 */
import type { DropReason } from "../../datapath/bridge/trace.ts";
import type { Action } from "../../datapath/openflow/action.ts";
import { fields, reg } from "../../datapath/openflow/fields.ts";
import type { Flow } from "../../datapath/openflow/flow.ts";
import { Match } from "../../datapath/openflow/match.ts";
import { parseIp, parseMac } from "../../datapath/packet/address.ts";
import type { AnyRow } from "../../topology/ovsdb/row.ts";
import type { LogicalSwitch, PhysicalLocator, VtepDb } from "../../topology/ovsdb/schemas/vtep.ts";
import { forgetInPort, hasNoVlan, hasVlan, output, resubmit, set, tagged } from "../controller/physical/writer.ts";
import type { PhysicalOrigin } from "../lflow/origin.ts";
import { UNKNOWN_DESTINATION } from "./remote-macs.ts";

const CLASSIFY = 0;
const FORWARD = 1;
/** Holds the attachment that a frame came in by, or 0 for the tunnel. */
const ARRIVAL = reg(0);

/** One VLAN of one physical port, bound to a logical switch. VLAN 0 is the untagged frames. */
export interface Attachment {
  readonly port: string;
  readonly ofport: number;
  readonly vlan: number;
  readonly logicalSwitch: LogicalSwitch;
}

function flow(
  table: number,
  priority: number,
  match: Match,
  actions: Action[],
  purpose: string,
  cause?: AnyRow,
  drop?: DropReason,
): Flow {
  const origin: PhysicalOrigin = { kind: "physical", purpose, cause, source: cause?._source, drop };
  return { table, priority, match, actions, cookie: 0n, origin };
}

function dropFlow(table: number, priority: number, match: Match, code: string, text: string, cause?: AnyRow): Flow {
  return flow(table, priority, match, [], text, cause, { code, text });
}

function idOf({ ofport, vlan }: Attachment): number {
  return (ofport << 12) | vlan;
}

function numberOf(logicalSwitch: LogicalSwitch): number {
  return logicalSwitch._serial + 1;
}

function within(logicalSwitch: LogicalSwitch): Match {
  return Match.all.with(fields.metadata, numberOf(logicalSwitch));
}

/** Two VLANs of one port may share a logical switch, so the OpenFlow input port must not stop a frame. */
function outOf(attachments: readonly Attachment[]): Action[] {
  return [forgetInPort(), ...attachments.flatMap(({ vlan, ofport }) => tagged(vlan, [output(ofport)]))];
}

function through(tunnel: number, logicalSwitch: LogicalSwitch, locators: readonly PhysicalLocator[]): Action[] {
  return locators.flatMap(({ dst_ip, tunnel_key }) => {
    const ip = parseIp(dst_ip);
    const key = tunnel_key ?? logicalSwitch.tunnel_key;
    return ip?.version === 4 && key ? [set(fields.tun_id, key), set(fields.tun_dst, ip.value), output(tunnel)] : [];
  });
}

/** Sends a MAC that was seen on an attachment there, unless the frame came from it. */
export function localMacFlows(attachment: Attachment, mac: bigint): Flow[] {
  const match = within(attachment.logicalSwitch).with(fields.eth_dst, mac);
  const text = `the destination is on ${attachment.port}, where the frame came from`;
  return [
    dropFlow(FORWARD, 101, match.with(ARRIVAL, idOf(attachment)), "loopback", text),
    flow(FORWARD, 100, match, outOf([attachment]), `learned on ${attachment.port}`),
  ];
}

function remoteMacFlows(db: VtepDb, tunnel: number, logicalSwitch: LogicalSwitch): Flow[] {
  return db.referrers(logicalSwitch, "Ucast_Macs_Remote", "logical_switch").flatMap((row) => {
    const mac = parseMac(row.MAC);
    if (mac === undefined || !row.locator) return [];
    const match = within(logicalSwitch).with(fields.eth_dst, mac);
    return [flow(FORWARD, 200, match, through(tunnel, logicalSwitch, [row.locator]), `to ${row.locator.dst_ip}`, row)];
  });
}

function logicalSwitchFlows(
  db: VtepDb,
  tunnel: number,
  logicalSwitch: LogicalSwitch,
  members: readonly Attachment[],
): Flow[] {
  const { name, tunnel_key, replication_mode } = logicalSwitch;
  const enter = [set(fields.metadata, numberOf(logicalSwitch)), resubmit(FORWARD)];
  const rows = db.referrers(logicalSwitch, "Mcast_Macs_Remote", "logical_switch");
  const listed = rows.find(({ MAC }) => MAC === UNKNOWN_DESTINATION)?.locator_set?.locators ?? [];
  const toRemotes = through(tunnel, logicalSwitch, replication_mode === "source_node" ? listed : listed.slice(0, 1));
  const flows = remoteMacFlows(db, tunnel, logicalSwitch);
  if (tunnel_key) {
    const fromTunnel = Match.all.with(fields.in_port, tunnel).with(fields.tun_id, tunnel_key);
    flows.push(flow(CLASSIFY, 100, fromTunnel, enter, `VNI ${tunnel_key} is ${name}`, logicalSwitch));
    flows.push(flow(FORWARD, 1, within(logicalSwitch), outOf(members), `flood to the ports of ${name}`, logicalSwitch));
  }
  for (const member of members) {
    const { port, ofport, vlan } = member;
    const arrival = (vlan ? hasVlan(vlan) : hasNoVlan()).with(fields.in_port, ofport);
    const actions: Action[] = [...(vlan ? [{ type: "pop_vlan" } as const] : []), set(ARRIVAL, idOf(member)), ...enter];
    flows.push(flow(CLASSIFY, 100, arrival, actions, `VLAN ${vlan} of ${port} is ${name}`, logicalSwitch));
    const others = members.filter((other) => other !== member);
    const flood = within(logicalSwitch).with(ARRIVAL, idOf(member));
    if (others.length + toRemotes.length > 0) {
      flows.push(flow(FORWARD, 2, flood, [...toRemotes, ...outOf(others)], `flood to all of ${name}`, logicalSwitch));
    } else {
      const text = `the VTEP's ${name} has no other port, and reaches no chassis`;
      flows.push(dropFlow(FORWARD, 2, flood, "vtep-not-bound", text, logicalSwitch));
    }
  }
  return flows;
}

/** Every flow but those for learned MACs. */
export function configuredFlows(db: VtepDb, tunnel: number, attachments: readonly Attachment[]): Flow[] {
  const flows = db.rows("Logical_Switch").flatMap((logicalSwitch) => {
    const members = attachments.filter((attachment) => attachment.logicalSwitch === logicalSwitch);
    return logicalSwitchFlows(db, tunnel, logicalSwitch, members);
  });
  const text = "the frame's VLAN or VNI is bound to no logical switch of the VTEP";
  return [...flows, dropFlow(CLASSIFY, 0, Match.all, "vtep-not-bound", text)];
}
