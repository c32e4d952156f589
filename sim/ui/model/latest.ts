/** Keeps one value for as long as what it was made from stays the same, so that a frame need not make it again. */
export class Latest<Value> {
  private kept: { readonly inputs: readonly unknown[]; readonly value: Value } | undefined;

  get(inputs: readonly unknown[], make: () => Value): Value {
    if (!this.kept?.inputs.every((input, index) => input === inputs[index])) this.kept = { inputs, value: make() };
    return this.kept.value;
  }
}
