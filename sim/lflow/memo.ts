const MAX_ENTRIES = 20_000;
const LONGEST_KEY = 4096;

/** Remembers a pure function of text. The same few texts recur on every datapath, and are parsed once. */
export function memoize<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    let result = known.get(text);
    if (result === undefined) {
      result = compute(text);
      if (known.size >= MAX_ENTRIES) known.clear();
      if (text.length <= LONGEST_KEY) known.set(text, result);
    }
    return result;
  };
}
