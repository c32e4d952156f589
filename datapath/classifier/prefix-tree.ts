/**
 * Explains a miss with as few bits as it can.
 *
 * That a key matches nothing in a subtable depends, naively, on every bit of the subtable's mask. One flow that names
 * a TCP port would then give each connection a cached decision of its own. But read the masked words as one long
 * string of bits: the key shares some longest prefix with any of the flows, and that prefix and one more bit already
 * rule them all out. A crit-bit tree finds the flow with that prefix in one walk.
 *
 * Since a key's words run from metadata to L4, this does the work of both Open vSwitch's staged lookup and its prefix
 * tries: later words are never examined when an earlier one differs, and addresses only as far as they must be.
 */
import type { Key } from "../packet/key.ts";
import type { Wildcards } from "./wildcards.ts";

type Terms = readonly number[];

/** The terms below a fork agree in every bit before `bit` of the term that starts at index `at`. */
class Fork {
  readonly at: number;
  readonly bit: number;
  zero: Tree;
  one: Tree;

  constructor(at: number, bit: number, zero: Tree, one: Tree) {
    this.at = at;
    this.bit = bit;
    this.zero = zero;
    this.one = one;
  }

  toward(terms: Terms): Tree {
    return terms[this.at + 2] & this.bit ? this.one : this.zero;
  }

  replaceToward(terms: Terms, child: Tree): void {
    if (terms[this.at + 2] & this.bit) this.one = child;
    else this.zero = child;
  }

  comesBefore(at: number, bit: number): boolean {
    return this.at < at || (this.at === at && this.bit >>> 0 > bit >>> 0);
  }
}

type Tree = Fork | Terms;

/** A set of terms, never empty, that have the same words and masks. */
export class PrefixTree {
  private root: Tree;

  constructor(first: Terms) {
    this.root = first;
  }

  add(terms: Terms): void {
    let nearest = this.root;
    while (nearest instanceof Fork) nearest = nearest.toward(terms);
    let at = 0;
    while (at < terms.length && terms[at + 2] === nearest[at + 2]) at += 3;
    if (at === terms.length) return;
    const bit = ((1 << 31) >>> Math.clz32(terms[at + 2] ^ nearest[at + 2])) | 0;

    let parent: Fork | undefined;
    let rest = this.root;
    for (; rest instanceof Fork && rest.comesBefore(at, bit); rest = rest.toward(terms)) parent = rest;
    this.attach(parent, terms, terms[at + 2] & bit ? new Fork(at, bit, rest, terms) : new Fork(at, bit, terms, rest));
  }

  /** `terms` must be a member. */
  delete(terms: Terms): void {
    let grandparent: Fork | undefined;
    let parent: Fork | undefined;
    for (let node = this.root; node instanceof Fork; node = node.toward(terms)) [grandparent, parent] = [parent, node];
    if (parent) this.attach(grandparent, terms, parent.toward(terms) === parent.one ? parent.zero : parent.one);
  }

  /** Examines enough of `key` to show that it matches no member. */
  explainMiss(key: Key, shape: Terms, wildcards: Wildcards): void {
    let nearest = this.root;
    while (nearest instanceof Fork) nearest = key[shape[nearest.at]] & nearest.bit ? nearest.one : nearest.zero;
    wildcards.examineMismatch(nearest, key);
  }

  private attach(parent: Fork | undefined, terms: Terms, child: Tree): void {
    if (parent) parent.replaceToward(terms, child);
    else this.root = child;
  }
}
