/** Small changes to sound text, of the kinds that reach deep into a parser. */
import type { Round } from "./fuzz.ts";

export const ODD_NUMBERS = `0 1 -1 2 7 24 32 33 64 128 129 255 256 4095 4096 32767 32768 65535 65536 16777216 2147483648
  4294967295 4294967296 9007199254740993 18446744073709551616 0x 0xffffffffffffffffff 1e9 1.5 010`.split(/\s+/);

export const ODD_ADDRESSES =
  `0.0.0.0 0.0.0.0/0 255.255.255.255 224.0.0.1 10.0.0.1 10.0.0.1/32 10.0.0.1/31 10.0.0.1/33 10.0.0
  10.0.0.0/255.0.255.0 10.0.0.1:80 10.0.0.1:0 10.0.0.1:99999 10.0.0.9..10.0.0.1 0.0.0.0..255.255.255.255 :: ::/0 fd00::1
  fd00::/64 fd00::1/128 fe80::1 ff02::1 [fd00::1]:80 [fd00::1] ::ffff:1.2.3.4 00:00:00:00:00:00 ff:ff:ff:ff:ff:ff
  0A:00:00:00:00:01 0a:00:00:00:00 10.0.0.1,fd00::1 1-65535 9-1`.split(/\s+/);

export const ODD_NAMES = [
  ..."__proto__ constructor toString .. ../x a/b a\"b a'b a\\ $x @x ^x %s é 😀".split(" "),
  "",
  " ",
  "a b",
  "a\nb",
  "\u001b[2J",
  "x".repeat(300),
];

const PUNCTUATION = `( ) [ ] { } , ; : = == != ! && || .. / " ' \\ - -- -> <-> < >= # /* // * & | ? \t \n \0`.split(
  " ",
);
const TOKEN = /[\w.]+(?::[\da-f:]+)?|\s+|./gis;

export function oddWord(round: Round): string {
  return round.pick(round.pick([ODD_NUMBERS, ODD_ADDRESSES, ODD_NAMES]));
}

function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** `text` with one to three changes. Some of them borrow from `others`. */
export function mutate(round: Round, text: string, others: readonly string[]): string {
  const tokens = tokensOf(text);
  for (let changes = round.pick([1, 1, 1, 2, 3]); changes > 0; changes--) {
    const at = round.below(tokens.length);
    const borrowed = (count: number) => {
      const other = tokensOf(round.pick(others));
      const start = round.below(other.length);
      return other.slice(start, start + count);
    };
    const replace = (pattern: RegExp, word: () => string) => {
      const places = tokens.flatMap((token, index) => (pattern.test(token) ? [index] : []));
      tokens[round.pick(places) ?? at] = word();
    };
    round.pick<() => unknown>([
      () => tokens.splice(at, 1 + round.below(3)),
      () => tokens.splice(at),
      () => tokens.splice(at, 0, round.pick(PUNCTUATION)),
      () => tokens.splice(at, 0, ...tokens.slice(at, at + 1 + round.below(8))),
      () => tokens.splice(at, round.below(4), ...borrowed(1 + round.below(12))),
      () => replace(/^\w/, () => oddWord(round)),
      () => replace(/^[a-z]/i, () => borrowed(8).find((token) => /^[a-z]/i.test(token)) ?? ""),
      () => replace(/^(?:\d+|0x\w+)$/, () => round.pick(ODD_NUMBERS)),
      () => replace(/^(?:\d+|0x\w+)$/, () => round.pick(ODD_NUMBERS)),
      () => replace(/^\w+[.:]\w*[.:]/, () => round.pick(ODD_ADDRESSES)),
    ])();
  }
  return tokens.join("");
}

const ODD_BYTES = [0, 0, 1, 2, 3, 4, 6, 8, 17, 44, 58, 0x3f, 0x45, 0x4f, 0x7f, 0x80, 0xc0, 0xff, 0xff];

/** A copy that is cut short, grown, or has a few bytes changed. Lengths and types are rarely zero, so those go first. */
export function mutateBytes(round: Round, sound: Uint8Array): Uint8Array {
  const length = round.pick([
    round.below(sound.length + 1),
    sound.length + round.below(40),
    ...Array(6).fill(sound.length),
  ]);
  const bytes = new Uint8Array(length);
  bytes.set(sound.subarray(0, length));
  for (let changes = round.below(4); changes > 0; changes--) {
    const places = [round.below(length), round.below(length), length - 1 - round.below(40)];
    const at = places.find((place) => bytes[place] !== 0 && place >= 12) ?? places[0];
    bytes[at] = round.pick([round.pick(ODD_BYTES), round.below(256), bytes[at] + 1, bytes[at] - 1]);
  }
  return bytes;
}
