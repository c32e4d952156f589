import { Random } from "../../../datapath/base/random.ts";

export class Dice extends Random {
  chance(probability: number): boolean {
    return this.uint32() / 2 ** 32 < probability;
  }

  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** For a list that may be empty. */
  pickAny<Item>(items: readonly Item[]): Item | undefined {
    return this.pick(items);
  }

  /** From one to `most` of the items, in a new order. */
  some<Item>(items: readonly Item[], most: number = items.length): Item[] {
    const left = [...items];
    return Array.from({ length: this.between(1, most) }).flatMap(() => left.splice(this.below(left.length), 1));
  }

  weighted<Item>(choices: readonly (readonly [weight: number, item: Item])[]): Item {
    let left = this.below(choices.reduce((sum, [weight]) => sum + weight, 0));
    return (choices.find(([weight]) => (left -= weight) < 0) ?? choices[0])[1];
  }

  /** The text with the given probability, and otherwise nothing. */
  maybe(probability: number, text: string): string {
    return this.chance(probability) ? text : "";
  }
}
