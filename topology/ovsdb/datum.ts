import type { Atom, Datum } from "./row.ts";

/** Larger sets keep the order of addition, so that adding a member takes constant time. */
export const SORTED_SET_LIMIT = 256;

export const NO_MEMBERS: readonly never[] = Object.freeze([]);
export const NO_PAIRS: ReadonlyMap<never, never> = new Map<never, never>();

export function isSet(datum: Datum): datum is readonly Atom[] {
  return Array.isArray(datum);
}

export function isMap(datum: Datum): datum is ReadonlyMap<Atom, Atom> {
  return datum instanceof Map;
}

/** OVSDB's order for two atoms of one type. */
export function compareAtoms(first: Atom, second: Atom): number {
  if (first === second) return 0;
  const a = typeof first === "object" ? first._uuid : first;
  const b = typeof second === "object" ? second._uuid : second;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The members of a set, the keys of a map, or the lone value of a smaller column. */
export function keysOf(datum: Datum): readonly Atom[] {
  if (datum === undefined) return NO_MEMBERS;
  if (isSet(datum)) return datum;
  return isMap(datum) ? Array.from(datum.keys()) : [datum];
}

export function sameDatum(a: Datum, b: Datum): boolean {
  if (a === b) return true;
  if (isSet(a) && isSet(b)) {
    if (a.length !== b.length) return false;
    if (a.every((member, index) => member === b[index])) return true;
    const members = new Set(a);
    return b.every((member) => members.has(member));
  }
  if (!isMap(a) || !isMap(b) || a.size !== b.size) return false;
  for (const [key, value] of a) if (b.get(key) !== value) return false;
  return true;
}

/** The members that only one of two sets has. Most edits leave the ends of a set alone, so those are skipped first. */
export function difference<T>(before: readonly T[], after: readonly T[]): Set<T> {
  const shorter = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < shorter && before[start] === after[start]) start++;
  while (start + end < shorter && before[before.length - 1 - end] === after[after.length - 1 - end]) end++;
  const changed = new Set(before.slice(start, before.length - end));
  for (const member of after.slice(start, after.length - end)) if (!changed.delete(member)) changed.add(member);
  return changed;
}
