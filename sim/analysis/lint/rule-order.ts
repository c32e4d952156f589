/** Faults that lie between rules: those that hide each other, tie, or together leave ARP out. */
import { grouped, listed } from "../lists.ts";
import { NO_PACKETS, type PacketSet } from "../sets/packet-sets.ts";
import type { Rule, RuleTable } from "./rules.ts";
import { type Survey, whereIs } from "./survey.ts";

export type Meanings = ReadonlyMap<Rule, PacketSet>;

/** A rule in one table. */
export interface Entry {
  readonly rule: Rule;
  readonly packets: PacketSet;
  /** Those of its packets that no rule of a higher priority takes. */
  readonly reaching: PacketSet;
}

/** From the highest priority down, without the rules that match nothing here. */
export function entriesOf({ space: { sets } }: Survey, table: RuleTable, meanings: Meanings): Entry[] {
  const ordered = table.rules.toSorted((a, b) => b.row.priority - a.row.priority);
  const entries: Entry[] = [];
  let taken = NO_PACKETS;
  for (const peers of grouped(ordered, ({ row }) => row.priority).values()) {
    const level = peers.flatMap((rule) => {
      const packets = sets.and(table.arriving, meanings.get(rule) ?? NO_PACKETS);
      return packets === NO_PACKETS ? [] : { rule, packets, reaching: sets.minus(packets, taken) };
    });
    for (const entry of level) entries.push(entry);
    taken = sets.or(taken, sets.union(level.map(({ packets }) => packets)));
  }
  return entries;
}

/** A rule is at fault if it is hidden in every table, and somewhere by a rule that does something else. */
export function checkShadows(survey: Survey, tables: readonly (readonly Entry[])[]): void {
  const { sets } = survey.space;
  const deciding = new Set(
    tables.flatMap((entries) => entries.flatMap(({ rule, reaching }) => (reaching === NO_PACKETS ? [] : rule))),
  );
  for (const entries of tables) {
    for (const { rule, packets } of entries) {
      if (deciding.has(rule)) continue;
      const isDifferent = ({ row, effect }: Rule): boolean => effect !== rule.effect || (logs(rule.row) && !logs(row));
      const winners = entries.filter(
        (other) =>
          other.rule.row.priority > rule.row.priority &&
          isDifferent(other.rule) &&
          sets.overlap(other.reaching, packets),
      );
      if (winners.length === 0) continue;
      deciding.add(rule);
      const whole = winners.find((other) => sets.minus(packets, other.packets) === NO_PACKETS)?.rule;
      const cause = whole
        ? `${whole.title} (${whereIs(whole.row)}) takes all of its packets`
        : `rules of higher priority, such as ${listed(winners.map((other) => whereIs(other.rule.row)))}, take all of its packets`;
      const top = (whole ?? winners[0].rule).row.priority;
      survey.report(
        "rule-shadowed",
        rule.row,
        `${rule.title} never applies: ${cause}`,
        `Give it a priority above ${top}, or delete it.`,
      );
    }
  }
}

function logs(row: Rule["row"]): boolean {
  return "log" in row && row.log;
}

export function checkOverlaps(
  survey: Survey,
  { portField }: RuleTable,
  entries: readonly Entry[],
  reported: Set<Rule>,
): void {
  const { space } = survey;
  const { sets } = space;
  for (const peers of grouped(entries, ({ rule }) => rule.row.priority).values()) {
    if (peers.every(({ rule }) => rule.effect === peers[0].rule.effect)) continue;
    const byEffect = new Map<string, PacketSet>();
    let earlier = NO_PACKETS;
    for (const { rule, reaching } of peers) {
      const alike = byEffect.get(rule.effect) ?? NO_PACKETS;
      const disputed = reported.has(rule) ? NO_PACKETS : sets.minus(sets.and(reaching, earlier), alike);
      byEffect.set(rule.effect, sets.or(alike, reaching));
      earlier = sets.or(earlier, reaching);
      const rival =
        disputed !== NO_PACKETS &&
        peers.find((other) => other.rule.effect !== rule.effect && sets.overlap(other.reaching, disputed));
      if (!rival) continue;
      reported.add(rule);
      const example = space.describe(sets.and(rival.reaching, disputed), portField);
      const message = `${rule.title} ties with ${rival.rule.title} (${whereIs(rival.rule.row)}), for instance on ${example}`;
      survey.report("rule-overlap", rule.row, message, "Give the one that should win a higher priority.");
    }
  }
}
