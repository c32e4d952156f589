/** Faults in one rule's match, whatever the other rules are. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { savedSourceOf } from "../../../topology/ovsdb/files/gaps.ts";
import { parseMatch } from "../../lflow/match/parse.ts";
import type { MatchScope } from "../../lflow/scope.ts";
import { UnknownName } from "../../lflow/syntax/symbols.ts";
import { hasTemplates } from "../../lflow/syntax/template.ts";
import { filteringOf } from "../../northd/model/acls.ts";
import { switchWith } from "../../northd/model/switch.ts";
import { NO_PACKETS, type PacketSet } from "../sets/packet-sets.ts";
import type { Rule } from "./rules.ts";
import type { Survey } from "./survey.ts";

/** Reports what is wrong with the match. Returns its packets, unless they cannot be known or OVN skips the rule. */
export function checkMatch(survey: Survey, rule: Rule): PacketSet | undefined {
  const { row, title } = rule;
  if (hasTemplates(row.match)) return undefined;
  let packets: PacketSet;
  try {
    packets = survey.space.packets(row.match);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A later OVN may well know a field that this one does not.
    if (error instanceof UnknownName && savedSourceOf(row)?.isNewer) return undefined;
    const fix = error.hint ?? missingNameFix(survey, row.match, error.offset) ?? `Correct the match: ${row.match}`;
    survey.report("match-unparsable", row, `${title} is skipped: ${error.message}`, fix);
    return undefined;
  }
  if (isBrokenReject(survey, rule) || lacksGroup(survey, rule)) return undefined;
  const [ignored] = /\bip\.(?:dscp|ecn)\b/.exec(row.match.replace(/"(?:[^"\\]|\\.)*"/g, "")) ?? [];
  if (ignored && !savedSourceOf(row)?.isNewer)
    survey.report(
      "match-ignored-field",
      row,
      `${title} tests ${ignored}, which OVN 23.03 ignores`,
      "Tell the traffic apart by another field.",
    );
  if (!namesForeignPort(survey, rule)) checkPossible(survey, rule, packets);
  // The answer to is_chassis_resident differs between chassis.
  return row.match.includes("is_chassis_resident") ? undefined : packets;
}

function missingNameFix({ nb, space }: Survey, match: string, offset: number | undefined): string | undefined {
  const [, sigil, name] = /^([$@])([\w.]+)/.exec(match.slice(offset)) ?? [];
  if (!sigil || (sigil === "$" && space.addressSet(name))) return undefined;
  const groups = nb.rows("Port_Group").map((group) => group.name);
  const sets = [
    ...nb.rows("Address_Set").map((set) => set.name),
    ...groups.flatMap((each) => [`${each}_ip4`, `${each}_ip6`]),
  ];
  return didYouMean(name, sigil === "@" ? groups : sets) ?? `Create ${name}, or correct the name.`;
}

/** On a switch that tracks connections, northd puts `... &&` before a reject's match without parentheses. */
function isBrokenReject(survey: Survey, { row, title, tables }: Rule): boolean {
  if (row.action !== "reject") return false;
  const tracking = tables.find(
    ({ datapath }) => datapath.row._table === "Logical_Switch" && filteringOf(survey.context, datapath.row).tracks,
  );
  if (!tracking) return false;
  try {
    parseMatch(`1 && ${row.match}`);
    return false;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `${title} is skipped: on stateful switch ${tracking.datapath.name}, OVN cannot parse a reject with a bare ||`;
    survey.report("match-unparsable", row, message, `Put the match in parentheses: (${row.match})`);
    return true;
  }
}

/** A group exists only on the switches where it has ports. Elsewhere, a match that names it does not parse. */
function lacksGroup(survey: Survey, { row, title, tables, owner }: Rule): boolean {
  const { space, context, nb } = survey;
  for (const { name } of parseMatch(row.match).names.portGroups) {
    if (owner._table === "Port_Group" && owner.name === name) continue;
    const homes = new Set<unknown>(nb.find("Port_Group", "name", name)?.ports.map((port) => switchWith(context, port)));
    const packets = space.packets(row.match);
    const table = tables.find(
      ({ datapath, arriving }) => !homes.has(datapath.row) && space.sets.overlap(arriving, packets),
    );
    const useless = tables.every(({ datapath }) => !homes.has(datapath.row)) && homes.size > 0 ? tables[0] : table;
    if (!useless) continue;
    const message = `${title} is skipped on ${useless.datapath.name}, where port group ${name} has no port`;
    survey.report(
      "match-unparsable",
      row,
      message,
      `@${name} means only ports of the same switch. Match $${name}_ip4 or $${name}_ip6 instead.`,
    );
    return true;
  }
  return false;
}

function namesForeignPort(survey: Survey, { row, title, tables }: Rule): boolean {
  const named = parseMatch(row.match).names.ports.filter(
    ({ name, offset }) => !name.startsWith("_MC_") && !/is_chassis_resident\s*\(\s*$/.test(row.match.slice(0, offset)),
  );
  const homesOf = (name: string): unknown[] => {
    const { nb } = survey;
    const [switchPort, routerPort] = [
      nb.find("Logical_Switch_Port", "name", name),
      nb.find("Logical_Router_Port", "name", name),
    ];
    return [
      switchPort && nb.find("Logical_Switch", "ports", switchPort),
      routerPort && nb.find("Logical_Router", "ports", routerPort),
    ];
  };
  const foreign = named.find(({ name }) => !tables.some(({ datapath }) => homesOf(name).includes(datapath.row)));
  if (!foreign) return false;
  const { name } = foreign;
  const isElsewhere = survey.space.portKey(name) !== undefined;
  const fix = isElsewhere
    ? `Match ${name}'s address instead, or move the rule to where the port is.`
    : (didYouMean(
        name,
        tables[0].datapath.row.ports.map((port) => port.name),
      ) ?? "Correct the name, or delete the rule.");
  const fault = isElsewhere ? `is not on ${tables[0].datapath.name}` : "does not exist";
  survey.report("match-unknown-port", row, `${title} names port ${JSON.stringify(name)}, which ${fault}`, fix);
  return true;
}

function checkPossible(survey: Survey, { row, title, tables }: Rule, packets: PacketSet): void {
  const { space } = survey;
  const { sets } = space;
  if (tables.some(({ arriving }) => sets.overlap(arriving, packets))) return;
  // Sets and groups are often empty for a while, so only a match that no members could satisfy is at fault.
  const generous: MatchScope = {
    portKey: (name) => space.portKey(name),
    portGroup: () => tables[0].datapath.row.ports.map(({ name }) => name),
    addressSet: () => ["0/0"],
    isChassisResident: () => true,
  };
  const { addressSets, portGroups } = parseMatch(row.match).names;
  const isVague = /!|resident/.test(row.match) && addressSets.length + portGroups.length > 0;
  const possible = isVague ? undefined : space.packets(row.match, generous);
  if (possible === undefined || row.match.trim() === "0" || row.match.includes("is_chassis_resident")) return;
  if (possible === NO_PACKETS) {
    const message = `${title} can match no packet, because its terms contradict each other: ${row.match}`;
    survey.report("match-impossible", row, message, "Write || between alternatives, or a set such as {80, 443}.");
  } else if (
    "direction" in row &&
    row.direction === "from-lport" &&
    !sets.overlap(possible, space.atPorts("outport", []))
  ) {
    const message = `${title} can match no packet, because outport is not yet known in the from-lport direction`;
    survey.report("match-impossible", row, message, "Make it to-lport, or match inport or the destination address.");
  }
}
