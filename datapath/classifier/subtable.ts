import type { Key } from "../packet/key.ts";
import { PrefixTree } from "./prefix-tree.ts";
import { compareRules, type Rule } from "./rule.ts";
import { TupleTable } from "./tuple-table.ts";
import type { Wildcards } from "./wildcards.ts";

/** The rules of one shape. The table holds the best rule for each match, and the others hang from it. */
export class Subtable<R extends Rule> {
  readonly heads: TupleTable<R>;
  /** No rule here has a higher priority. Removing a rule does not lower it. */
  maxPriority = -1;
  /** Built when a miss first needs explaining. */
  private prefixes: PrefixTree | undefined = undefined;

  constructor(shape: readonly number[]) {
    this.heads = new TupleTable(shape);
  }

  insert(rule: R): void {
    this.maxPriority = Math.max(this.maxPriority, rule.priority);
    const head = this.heads.put(rule);
    if (head === undefined) {
      this.prefixes?.add(rule.terms);
    } else if (compareRules(rule, head) < 0) {
      rule.next = head;
    } else {
      this.heads.put(head);
      let above = head;
      while (above.next && compareRules(above.next, rule) <= 0) above = above.next;
      rule.next = above.next;
      above.next = rule;
    }
  }

  remove(rule: R): void {
    let above = this.heads.get(rule.terms);
    if (above !== rule) {
      while (above && above.next !== rule) above = above.next;
      if (above) above.next = rule.next;
    } else if (rule.next) {
      this.heads.put(rule.next);
    } else {
      this.heads.delete(rule.terms);
      this.prefixes?.delete(rule.terms);
    }
    rule.next = undefined;
  }

  /** The best rule that matches. */
  find(key: Key, wildcards: Wildcards | undefined): R | undefined {
    const { shape } = this.heads;
    const head = this.heads.find(key);
    if (wildcards === undefined || wildcards.knows(shape)) return head;
    if (head) wildcards.examineTerms(shape);
    else (this.prefixes ??= this.buildPrefixes()).explainMiss(key, shape, wildcards);
    return head;
  }

  private buildPrefixes(): PrefixTree {
    const heads = this.heads.values();
    const tree = new PrefixTree(heads[0].terms);
    for (const head of heads) tree.add(head.terms);
    return tree;
  }
}
