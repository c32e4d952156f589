/** The flows that might have applied to a packet, each with the reason that it did not. */
import type { Source } from "../../../datapath/base/errors.ts";
import type { Lookup } from "../../../datapath/bridge/trace.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import { formatActions } from "../../../datapath/openflow/format-actions.ts";
import { formatMatch } from "../../../datapath/openflow/format-match.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { controllerOrigin } from "../../lflow/origin.ts";
import { evidenceOf } from "../../trace/evidence.ts";
import type { Names } from "../../trace/names.ts";
import { isLookup, type Moment } from "../model/journey.ts";
import { bridgeAt } from "./tables.ts";
import { judgeMatch, judgeOpenflowMatch, type Subject, type Term } from "./terms.ts";

export interface Judgement {
  readonly outcome: "applied" | "failed" | "passed over";
  readonly terms: readonly Term[];
  /** A sentence for what the terms do not tell. */
  readonly remark?: string | undefined;
}

export interface Candidate {
  readonly priority: number;
  readonly match: string;
  readonly actions: string;
  readonly source: Source | undefined;
  readonly datapath?: DatapathBinding | undefined;
  judge(): Judgement;
}

export function lookupAt({ what }: Moment): Lookup | undefined {
  const event = isLookup(what) ? evidenceOf(what) : undefined;
  return event?.kind === "lookup" ? event : undefined;
}

export function logicalFlowAt({ flow }: Lookup): LogicalFlow | undefined {
  const origin = flow && controllerOrigin(flow);
  return origin?.kind === "logical" ? origin.flow : undefined;
}

export function subjectAt({ key, place }: Lookup, datapath: DatapathBinding, names: Names): Subject {
  const { sb } = names.network;
  const groupNamed = (name: string): readonly string[] | undefined => sb.find("Port_Group", "name", name)?.ports;
  return {
    key,
    chassis: place.host,
    portName: (portKey) => names.port(datapath, portKey),
    portKey(name) {
      if (name === "none" || name === "") return 0;
      const binding = sb.find("Port_Binding", "logical_port", name);
      if (binding?.datapath === datapath) return binding.tunnel_key;
      return sb.referrers(datapath, "Multicast_Group", "datapath").find((group) => group.name === name)?.tunnel_key;
    },
    addressSet: (name) => sb.find("Address_Set", "name", name)?.addresses.slice(),
    portGroup: (name) => groupNamed(`${datapath.tunnel_key}_${name}`) ?? groupNamed(name),
    isChassisResident: (name) => sb.find("Port_Binding", "logical_port", name)?.chassis?.name === place.host,
  };
}

/** The logical flows of a lookup's table, if it is in a logical pipeline. */
export function logicalTable(lookup: Lookup, datapath: DatapathBinding, { network }: Names): LogicalFlow[] | undefined {
  const { ingress, remoteOutput, egress, saveInPort } = network.layout;
  const { table } = lookup;
  const isIngress = table >= ingress && table < remoteOutput;
  if (!isIngress && (table < egress || table >= saveInPort)) return undefined;
  const [pipeline, number] = isIngress ? ["ingress", table - ingress] : ["egress", table - egress];
  const batches = network.flowSource.flowsOf(datapath);
  return batches.flatMap((batch) => batch.filter((flow) => flow.pipeline === pipeline && flow.table === number));
}

function judged(terms: readonly Term[], isWinner: boolean, otherwise: string): Judgement {
  if (isWinner) return { outcome: "applied", terms, remark: "This is the flow that matched." };
  if (terms.some(({ holds }) => !holds)) return { outcome: "failed", terms };
  return { outcome: "passed over", terms, remark: otherwise };
}

function outranked(priority: number, { flow, place }: Lookup): string {
  if (!flow || priority > flow.priority) return `It matches, but ${place.host} had not installed it.`;
  if (priority < flow.priority) return `It matches too, but a flow of priority ${flow.priority} comes first.`;
  return "It matches too, at the same priority. Which of the two wins is not defined.";
}

/** Every flow of the lookup's table, highest priority first: logical ones where there are any. */
export function rivalsAt(lookup: Lookup, names: Names): Candidate[] {
  const datapath = names.isOvn(lookup) ? names.datapathOf(lookup.key) : undefined;
  const logical = datapath && logicalTable(lookup, datapath, names);
  const isByHand = lookup.flow && !controllerOrigin(lookup.flow);
  if (!datapath || !logical || isByHand)
    return tableAt(lookup, names).map((flow) => openflowRival(flow, lookup, names));
  const subject = subjectAt(lookup, datapath, names);
  const winner = logicalFlowAt(lookup);
  const rivals = logical.map(({ priority, match, actions, cause }): Candidate => {
    const isWinner = priority === winner?.priority && match === winner.match && actions === winner.actions;
    const judge = (): Judgement => judged(judgeMatch(match, subject), isWinner, outranked(priority, lookup));
    return { priority, match, actions, source: cause && names.sourceOf(cause), datapath, judge };
  });
  return rivals.sort((a, b) => b.priority - a.priority);
}

/** A provider network's switch is no machine of the lab's, and has only the one flow. */
function tableAt({ place, table, flow }: Lookup, { network }: Names): Flow[] {
  const entries = bridgeAt(place, network)?.flows.list({ table });
  return entries?.map((entry) => entry.flow) ?? (flow ? [flow] : []);
}

function isClause({ actions }: Flow): boolean {
  return actions.some(({ type }) => type === "conjunction");
}

function openflowRival(flow: Flow, lookup: Lookup, names: Names): Candidate {
  const { priority, match } = flow;
  const cause = controllerOrigin(flow);
  const row = cause?.kind === "physical" ? cause.cause : undefined;
  const isWinner = priority === lookup.flow?.priority && match.equals(lookup.flow.match);
  const otherwise = isClause(flow)
    ? "It matches, but is only one clause of a conjunction, which needs them all."
    : outranked(priority, lookup);
  return {
    priority,
    match: formatMatch(match),
    actions: formatActions(flow.actions),
    source: (row && names.sourceOf(row)) ?? flow.origin?.source,
    judge: () => judged(judgeOpenflowMatch(match, lookup.key), isWinner, otherwise),
  };
}

/** The flows whose `conjunction` actions together led to the lookup's flow. */
export function clausesAt(lookup: Lookup, names: Names): Flow[] {
  const id = Number(/conj_id=(\d+)/.exec(lookup.flow ? formatMatch(lookup.flow.match) : "")?.[1]);
  if (!id) return [];
  const isOurs = ({ actions }: Flow): boolean => actions.some((each) => each.type === "conjunction" && each.id === id);
  return tableAt(lookup, names).filter((flow) => isOurs(flow) && flow.match.matches(lookup.key));
}
