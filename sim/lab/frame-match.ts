import { describeFrame, frameFields, fromHex, toHex } from "../../datapath/packet/codec.ts";
import type { Mismatch } from "./result.ts";

/** Holds the frames that arrived to hex patterns, in which `.` is any digit. Order is free. */
export function frameMismatches(
  expected: ReadonlyMap<string, readonly string[]>,
  actual: ReadonlyMap<string, readonly Uint8Array[]>,
): Mismatch[] {
  return [...new Set([...expected.keys(), ...actual.keys()])].flatMap((endpoint) => {
    const patterns = (expected.get(endpoint) ?? []).map((pattern) => pattern.toLowerCase());
    const { missing, extra } = pairOff(patterns, (actual.get(endpoint) ?? []).map(toHex));
    return describeLeftovers(`frames.${endpoint}`, missing, extra);
  });
}

function fits(pattern: string, hex: string): boolean {
  return pattern === hex || (pattern.length === hex.length && differingDigits(pattern, hex) === 0);
}

function differingDigits(pattern: string, hex: string): number {
  let count = Math.max(0, hex.length - pattern.length);
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] !== "." && pattern[index] !== hex[index]) count++;
  }
  return count;
}

/** A maximum matching, so that a loose pattern never takes the only frame that a strict one fits. */
function pairOff(patterns: readonly string[], frames: readonly string[]): { missing: string[]; extra: string[] } {
  const takenBy = new Map<number, string>();
  const place = (pattern: string, tried: Set<number>): boolean => {
    const free = frames.findIndex((hex, index) => !takenBy.has(index) && fits(pattern, hex));
    const chosen =
      free >= 0
        ? free
        : frames.findIndex((hex, index) => {
            const holder = takenBy.get(index);
            if (holder === undefined || holder === pattern || tried.has(index) || !fits(pattern, hex)) return false;
            return place(holder, tried.add(index));
          });
    if (chosen >= 0) takenBy.set(chosen, pattern);
    return chosen >= 0;
  };
  const missing = patterns.filter((pattern) => !place(pattern, new Set()));
  return { missing, extra: frames.filter((_, index) => !takenBy.has(index)) };
}

function describeLeftovers(field: string, missing: readonly string[], extra: readonly string[]): Mismatch[] {
  const strays = [...extra];
  const mismatches = missing.flatMap((pattern) => {
    if (strays.length === 0) return [{ field, expected: describePattern(pattern), actual: "nothing" }];
    const distances = strays.map((hex) => differingDigits(pattern, hex));
    const [nearest] = strays.splice(distances.indexOf(distances.reduce((a, b) => Math.min(a, b))), 1);
    return differingFields(field, pattern, nearest);
  });
  return [...mismatches, ...strays.map((hex) => ({ field, expected: "nothing", actual: describePattern(hex) }))];
}

function describePattern(pattern: string): string {
  return describeFrame(fromHex(pattern.replaceAll(".", "0")));
}

/** The header fields in which a frame misses a pattern, or both frames whole if they are of different kinds. */
function differingFields(prefix: string, pattern: string, hex: string): Mismatch[] {
  const filled = pattern.replace(/\./g, (_, index: number) => hex[index] ?? "0");
  const [wanted, found] = [filled, hex].map((text) => frameFields(fromHex(text)));
  const isSameShape = wanted.length === found.length && wanted.every(({ name }, index) => name === found[index].name);
  const differences = (isSameShape ? wanted : [])
    .map(({ name, value }, index) => ({ field: `${prefix}: ${name}`, expected: value, actual: found[index].value }))
    .filter(({ expected, actual }) => expected !== actual);
  // A checksum that differs along with something else only repeats the news.
  const telling = differences.filter(({ field }) => !field.endsWith("checksum"));
  if (differences.length > 0) return telling.length > 0 ? telling : differences;
  return [
    { field: prefix, expected: `${describePattern(filled)}\n${pattern}`, actual: `${describePattern(hex)}\n${hex}` },
  ];
}
