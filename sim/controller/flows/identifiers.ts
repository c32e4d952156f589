import { hashText } from "../../../datapath/base/random.ts";

/** Numbers for groups, meters and conjunctions. They come from a hash, so the order of asking does not show. */
export class Identifiers {
  private readonly owners = new Map<number, string>();
  private readonly highest: number;

  constructor(highest: number) {
    this.highest = highest;
  }

  /** The same number for the same description, and never for another. It is at least 1. */
  of(description: string): number {
    let id = (hashText(description) % this.highest) + 1;
    for (; (this.owners.get(id) ?? description) !== description;) id = (id % this.highest) + 1;
    this.owners.set(id, description);
    return id;
  }
}
