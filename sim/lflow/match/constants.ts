/** What the constants of a comparison stand for, once sets and port names are looked up. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { MatchScope } from "../scope.ts";
import { parseMember } from "../syntax/members.ts";
import { fitsIn, type Integer } from "../syntax/number.ts";
import type { Constant } from "../syntax/operands.ts";
import type { Comparison } from "./expression.ts";

/** A match names a set or a group that does not exist. */
export class MissingName extends InputError {}

const parsedSets = new WeakMap<readonly string[], readonly Integer[]>();

function addressSetMembers(name: string, offset: number, scope: MatchScope): readonly Integer[] {
  const texts = scope.addressSet(name);
  if (!texts) throw new MissingName(`there is no address set named "${name}"`, { offset });
  let members = parsedSets.get(texts);
  if (!members) parsedSets.set(texts, (members = texts.flatMap((text) => parseMember(text) ?? [])));
  return members;
}

/** The numbers that a constant stands for. An address set gives the same array until it changes. */
export function integersOf(constant: Constant, scope: MatchScope): readonly Integer[] {
  return constant.kind === "integer" ? [constant] : addressSetMembers(constant.text, constant.offset, scope);
}

/** Members of address sets get the checks that the parser gave to written constants. */
export function checkMembers({ field, relation, constants }: Comparison, members: readonly Integer[]): void {
  const { name, storage } = field.symbol;
  const { offset } = constants[0];
  if (!members.every((member) => fitsIn(member, storage.bits))) {
    throw new InputError(`an address set has a member that is too wide for the ${storage.bits}-bit field ${name}`, {
      offset,
      hint: "Keep IPv4, IPv6 and Ethernet addresses in separate sets.",
    });
  }
  if (relation !== "==" && (members.length === 0 || members[0].mask !== undefined)) {
    throw new InputError(`${relation} cannot be used with an empty or masked address set`, { offset });
  }
}

/** The keys of the ports that a comparison names. A port that the datapath lacks matches nothing. */
export function portKeysOf({ constants }: Comparison, scope: MatchScope): number[] {
  const keys = new Set<number>();
  for (const constant of constants) {
    if (constant.kind === "integer") continue;
    const { text, offset } = constant;
    const names = constant.kind === "string" ? [text] : scope.portGroup(text);
    if (!names) throw new MissingName(`there is no port group named "${text}" on this datapath`, { offset });
    for (const name of names) {
      const key = scope.portKey(name);
      if (key !== undefined) keys.add(key);
    }
  }
  return [...keys];
}
