/**
 * One flow table, searched by tuple space.
 *
 * Rules with the same words and masks share a subtable, which is a hash table. A lookup probes the subtables in order
 * of their highest priority, and stops once no other can hold a better rule. Its cost follows the number of shapes,
 * not the number of rules.
 *
 * A rule with a `conjunction` action is only a clause. When every clause of some conjunction matches at one priority,
 * above that of the best ordinary rule, the table is searched again with conj_id set, and without the clauses. As in
 * Open vSwitch, whatever that finds is the answer, even at a lower priority.
 */
import { addTo } from "../base/maps.ts";
import { type Key, Word } from "../packet/key.ts";
import { completeConjunctions } from "./conjunction.ts";
import { better, type Rule } from "./rule.ts";
import { Subtable } from "./subtable.ts";
import { hashShape } from "./tuple-table.ts";
import type { Wildcards } from "./wildcards.ts";

const FEW_SHAPES = 16;

export class Classifier<R extends Rule> {
  size = 0;
  private subtables: Subtable<R>[] = [];
  private isInOrder = true;
  /** Made once there are too many shapes to look through. */
  private byShape: Map<number, Subtable<R>[]> | undefined = undefined;
  /** Scratch space: the clauses that the lookup in hand has met, each with the rules that hang from it. */
  private readonly clauses: (R | undefined)[] = [];
  private clauseCount = 0;

  /** A rule may have the same match and priority as another. */
  insert(rule: R): void {
    const subtable = this.subtableFor(rule.terms) ?? this.addSubtable(rule.terms);
    if (rule.priority > subtable.maxPriority) this.isInOrder = false;
    subtable.insert(rule);
    this.size++;
  }

  /** `rule` must be in the classifier. */
  remove(rule: R): void {
    const subtable = this.subtableFor(rule.terms);
    if (!subtable) return;
    subtable.remove(rule);
    this.size--;
    if (subtable.heads.size === 0) this.removeSubtable(subtable);
  }

  /** The rules with exactly these terms and this priority, best first. */
  findExact(terms: readonly number[], priority: number): R[] {
    const found: R[] = [];
    for (let rule = this.subtableFor(terms)?.heads.get(terms); rule && rule.priority >= priority; rule = rule.next) {
      if (rule.priority === priority) found.push(rule);
    }
    return found;
  }

  /** In no particular order. */
  rules(): R[] {
    const rules: R[] = [];
    for (const subtable of this.subtables) {
      for (const head of subtable.heads.values()) {
        for (let rule: R | undefined = head; rule; rule = rule.next) rules.push(rule);
      }
    }
    return rules;
  }

  lookup(key: Key, wildcards?: Wildcards): R | undefined {
    if (!this.isInOrder) {
      this.subtables.sort((a, b) => b.maxPriority - a.maxPriority);
      this.isInOrder = true;
    }
    this.clauseCount = 0;
    const best = this.search(key, wildcards, true);
    return this.clauseCount === 0 ? best : this.resolveClauses(best, key, wildcards);
  }

  private search(key: Key, wildcards: Wildcards | undefined, keepsClauses: boolean): R | undefined {
    const { subtables } = this;
    let best: R | undefined;
    let priority = -1;
    for (let index = 0; index < subtables.length; index++) {
      const subtable = subtables[index];
      if (subtable.maxPriority < priority) break;
      const rule = subtable.find(key, wildcards);
      if (rule === undefined) continue;
      const standing = subtable.heads.standingOf(rule);
      if (standing < 0) {
        if (keepsClauses) this.clauses[this.clauseCount++] = rule;
      } else if (standing >= priority) {
        best = standing > priority ? rule : better(best, rule);
        priority = standing;
      }
    }
    return best;
  }

  /** Tries the clauses a priority at a time. Setting one aside may uncover an ordinary rule with the same match. */
  private resolveClauses(ordinary: R | undefined, key: Key, wildcards: Wildcards | undefined): R | undefined {
    const { clauses } = this;
    clauses.fill(undefined, this.clauseCount);
    for (let best = ordinary; ;) {
      let priority = -1;
      for (const clause of clauses) if (clause) priority = Math.max(priority, clause.priority);
      if (priority <= (best?.priority ?? -1)) return best;
      const found = this.searchConjunctions(priority, key, wildcards);
      if (found) return found;
      for (let index = 0; index < this.clauseCount; index++) {
        let rule = clauses[index];
        while (rule?.priority === priority) rule = rule.next;
        if (rule && !rule.isClause) best = better(best, rule);
        clauses[index] = rule?.isClause ? rule : undefined;
      }
    }
  }

  private searchConjunctions(priority: number, key: Key, wildcards: Wildcards | undefined): R | undefined {
    const saved = key[Word.conjId];
    let best: R | undefined;
    for (const id of completeConjunctions(this.clauses, priority)) {
      key[Word.conjId] = id;
      const rule = this.search(key, wildcards, false);
      if (rule) best = better(best, rule);
    }
    key[Word.conjId] = saved;
    return best;
  }

  private subtableFor(terms: readonly number[]): Subtable<R> | undefined {
    const candidates = this.byShape ? (this.byShape.get(hashShape(terms)) ?? []) : this.subtables;
    for (let index = 0; index < candidates.length; index++) {
      if (candidates[index].heads.hasShape(terms)) return candidates[index];
    }
    return undefined;
  }

  private addSubtable(shape: readonly number[]): Subtable<R> {
    const subtable = new Subtable<R>(shape);
    this.subtables.push(subtable);
    if (this.byShape) addTo(this.byShape, hashShape(shape), subtable);
    else if (this.subtables.length > FEW_SHAPES) {
      this.byShape = new Map();
      for (const each of this.subtables) addTo(this.byShape, hashShape(each.heads.shape), each);
    }
    return subtable;
  }

  private removeSubtable(subtable: Subtable<R>): void {
    const hash = hashShape(subtable.heads.shape);
    const others = this.byShape?.get(hash)?.filter((other) => other !== subtable) ?? [];
    if (others.length > 0) this.byShape?.set(hash, others);
    else this.byShape?.delete(hash);
    this.subtables.splice(this.subtables.indexOf(subtable), 1);
  }
}
