import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Acl, LogicalRouterPolicy, Qos } from "../../../topology/ovsdb/schemas/northbound.ts";
import { checkMatch } from "../../lflow/check.ts";
import { unknownIn } from "../../lflow/unknown.ts";
import type { Context } from "../engine/context.ts";
import { MONITOR_MAC_SET } from "../pipeline/registers.ts";

const KINDS = { ACL: "ACL", QoS: "QoS rule", Logical_Router_Policy: "policy" };

function checkNames({ nb }: Context, text: string): void {
  const { addressSets, portGroups } = checkMatch(text);
  const missing = (kind: string, name: string, table: "Address_Set" | "Port_Group"): InputError => {
    const known = nb.db.rows(table).map((row) => row.name);
    return new InputError(`there is no ${kind} named ${name}`, { hint: didYouMean(name, known) });
  };
  for (const { name } of addressSets) {
    const isOfGroup = /_ip[46]$/.test(name) && nb.find("Port_Group", "name", name.slice(0, -4));
    if (isOfGroup || name === MONITOR_MAC_SET || nb.find("Address_Set", "name", name)) continue;
    throw missing("address set", name, "Address_Set");
  }
  for (const { name } of portGroups) {
    if (!nb.find("Port_Group", "name", name)) throw missing("port group", name, "Port_Group");
  }
}

/** Real controllers skip a flow that they cannot read. Ours read only what packets need, so northd warns for them. */
export function warnOfBadMatch(context: Context, row: Acl | Qos | LogicalRouterPolicy): void {
  const text = context.nb.get(row, "match");
  try {
    checkNames(context, text);
    const [ignored] = /\bip\.(?:dscp|ecn)\b/.exec(text.replace(/"(?:[^"\\]|\\.)*"/g, "")) ?? [];
    if (!ignored) return;
    const message = `OVN 23.03 ignores ${ignored} in a match, so this ${KINDS[row._table]} takes any value of it`;
    context.warn({ message, source: row._source });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const isUnknown = unknownIn({ cause: row, stage: "", match: text, actions: "drop;" }) !== undefined;
    const fate = isUnknown ? 'makes the traces that reach it "unknown"' : "is skipped";
    const message = `the ${KINDS[row._table]} with the match ${JSON.stringify(text)} ${fate}: ${error.message}`;
    context.warn({ message, hint: error.hint, source: row._source });
  }
}
