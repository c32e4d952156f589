import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { Context } from "../engine/context.ts";

interface KeyClaim {
  readonly row: AnyRow;
  readonly name: string;
  /** From `requested-tnl-key`. */
  readonly requested?: number | undefined;
  readonly current: number | undefined;
}

/** A tunnel key for each claim, or nothing when none is left. Requests go first, and then the keys already held. */
export function assignKeys(
  { warn }: Context,
  claims: readonly KeyClaim[],
  lowest: number,
  highest: number,
): (number | undefined)[] {
  const taken = new Set<number>();
  const take = (key: number | undefined): number | undefined => {
    if (key === undefined || key < lowest || key > highest || taken.has(key)) return undefined;
    taken.add(key);
    return key;
  };
  const granted = claims.map(({ row, name, requested }) => {
    const key = take(requested);
    if (requested && !key) {
      const message = `${name} cannot have the tunnel key ${requested}, which is taken or above ${highest}`;
      warn({ message, source: row._source });
    }
    return key;
  });
  const kept = claims.map(({ current }, index) => granted[index] ?? take(current));
  let next = lowest;
  return claims.map(({ row, name }, index) => {
    if (kept[index]) return kept[index];
    while (taken.has(next)) next++;
    if (next <= highest) return next++;
    warn({ message: `${name} is left out, as all tunnel keys up to ${highest} are taken`, source: row._source });
    return undefined;
  });
}
