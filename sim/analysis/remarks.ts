/** Why a conversation works although a rule seems to forbid it. A drop explains itself; this has no drop to point at. */
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import type { Key } from "../../datapath/packet/key.ts";
import type { Acl, LogicalSwitch } from "../../topology/ovsdb/schemas/northbound.ts";
import { NamedObjects } from "../controller/flows/named-objects.ts";
import { evaluateMatch } from "../lflow/match/evaluate.ts";
import type { MatchScope } from "../lflow/scope.ts";
import type { Network } from "../network/network.ts";
import { evidenceOf } from "../trace/evidence.ts";
import type { LookupStep, Trace, TracedPacket } from "../trace/model.ts";
import { Names } from "../trace/names.ts";

const DIRECTIONS: Readonly<Record<string, Acl["direction"]>> = { ls_in_acl: "from-lport", ls_out_acl: "to-lport" };

function lookupsOf(packet: TracedPacket | undefined): LookupStep[] {
  const path = packet?.paths.find(({ disposition, generated }) => disposition.kind === "delivered" && !generated);
  return path?.hops.flatMap(({ steps }) => steps.filter((step) => step.kind === "lookup")) ?? [];
}

export function remarksOn({ packets, drop }: Trace, network: Network): Warning[] {
  const [request, reply] = ["request", "reply"].map((role) =>
    lookupsOf(packets.findLast((each) => each.role === role)),
  );
  // Whoever allowed the request with allow-related expects its reply to pass.
  if (drop || request.some(({ cause }) => cause?.table === "ACL" && cause.rule?.startsWith("allow-related"))) return [];
  for (const step of reply) {
    const event =
      Object.hasOwn(DIRECTIONS, step.stage) && step.logical?.match.includes("ct.rpl") ? evidenceOf(step) : undefined;
    const remark = event?.kind === "lookup" && bypassedAcl(network, event.key, DIRECTIONS[step.stage]);
    if (remark) return [remark];
  }
  return [];
}

function bypassedAcl(network: Network, key: Key, direction: Acl["direction"]): Warning | undefined {
  const { nb, sb } = network;
  const datapath = new Names(network).datapathOf(key);
  const row = nb.find("Logical_Switch", "_uuid", datapath?.external_ids.get("logical-switch") ?? "");
  if (!datapath || !row) return undefined;
  const objects = new NamedObjects(sb);
  const scope: MatchScope = {
    portKey: (name) =>
      sb.findAll("Port_Binding", "logical_port", name).find((port) => port.datapath === datapath)?.tunnel_key,
    addressSet: (name) => objects.addressSet(name),
    portGroup: (name) => objects.portGroup(datapath, name),
    isChassisResident: () => false,
  };
  const acls = aclsOn(network, row);
  const winner = acls
    .toSorted((a, b) => b.priority - a.priority)
    .find((acl) => acl.direction === direction && matches(acl, key, scope));
  if (!winner || winner.action.startsWith("allow")) return undefined;
  const stateful = acls.find(({ action }) => action === "allow-related");
  const place = stateful?._source ? ` at line ${stateful._source.line}` : "";
  const cause = stateful ? `the allow-related ACL${place} (${stateful.match})` : "a load balancer";
  const message = `the ${winner.action} ACL (${winner.match}) matches the reply but does not stop it, because ${cause} makes all of switch ${row.name} stateful, and replies then skip every ACL`;
  return { message, source: winner._source };
}

function aclsOn({ nb }: Network, row: LogicalSwitch): Acl[] {
  const groups = new Set(row.ports.flatMap((port) => nb.findAll("Port_Group", "ports", port)));
  return [row, ...groups].flatMap(({ acls }) => acls);
}

function matches({ match }: Acl, key: Key, scope: MatchScope): boolean {
  try {
    return evaluateMatch(match, key, scope);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
