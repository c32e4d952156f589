/** The scalars of the format. */

import { InputError } from "../../../datapath/base/errors.ts";
import { parseIp, parseMac, parsePrefix, type IpAddress, type IpPrefix } from "../../../datapath/packet/address.ts";
import type { NameKind } from "../reading.ts";
import type { Service } from "../scenario.ts";
import { entriesOf, mapOf, optional, refine, scalar, unexpected, type Shape } from "../shape.ts";
import type { Scalar } from "../yaml/node.ts";

const ANY_SCALAR = { type: ["string", "number", "boolean"] };

/** Any scalar, with its place. */
export const placedText: Shape<Scalar> = {
  read(node) {
    if (node.kind === "scalar") return node;
    throw unexpected(node, "text", node.kind === "empty" ? undefined : "If it is meant as text, put it in quotes.");
  },
  schema: () => ANY_SCALAR,
};

export const text = refine(placedText, (node) => node.text);

const BOOLEANS = new Map([
  ["true", true],
  ["false", false],
]);

export const boolean = scalar("true or false", (word) => BOOLEANS.get(word.toLowerCase()), {
  schema: { type: "boolean" },
});

export function integer(minimum: number, maximum: number): Shape<number> {
  const parse = (digits: string): number | undefined => {
    const value = /^(?:\d+|0x[\da-f]+)$/i.test(digits) ? Number(digits) : NaN;
    return value >= minimum && value <= maximum ? value : undefined;
  };
  return scalar(`a whole number from ${minimum} to ${maximum}`, parse, {
    schema: { type: "integer", minimum, maximum },
  });
}

export const MAX_UINT32 = 0xffff_ffff;
export const priority = integer(0, 32767);
export const vlan = integer(1, 4095);
export const transportPort = integer(1, 65535);
export const rate = integer(1, MAX_UINT32);
export const mtu = integer(68, 65535);

export const mac = scalar("a MAC address such as 0a:00:00:00:00:01", parseMac, {
  hint: (written) =>
    /^[\da-f]+(?:[-.][\da-f]+)+$/i.test(written) ? "Write six pairs of digits with colons between them." : undefined,
});

export const address = scalar("an IP address", parseIp, {
  hint: (written) => (parsePrefix(written) ? "Leave out the prefix length." : addressHint(written)),
});

/** An address of a machine, and the length of its network's prefix if one was written. */
export interface InterfaceAddress extends IpAddress {
  readonly length?: number;
}

export const interfaceAddress = scalar<InterfaceAddress>(
  "an IP address such as 10.0.0.5 or 10.0.0.5/24",
  parseInterfaceAddress,
  { hint: addressHint },
);

export function parseInterfaceAddress(written: string): InterfaceAddress | undefined {
  return written.includes("/") ? parsePrefix(written) : parseIp(written);
}

export function hasLength(ip: InterfaceAddress): ip is IpPrefix {
  return ip.length !== undefined;
}

export const prefix = scalar(
  "an IP address with a prefix length, such as 10.0.0.1/24",
  (written) => (written.includes("/") ? parsePrefix(written) : undefined),
  { hint: addressHint },
);

/** An address or a network, as it was written. */
export const addressOrNetwork = scalar("an IP address or network", (written) => parsePrefix(written) && written, {
  hint: addressHint,
});

export function ofVersion<T extends IpAddress>(version: 4 | 6, shape: Shape<T>): Shape<T> {
  return refine(shape, (ip, _, node) => {
    if (ip.version !== version) throw unexpected(node, `an IPv${version} address`);
    return ip;
  });
}

export function addressHint(written: string): string | undefined {
  const [host, length] = written.split("/");
  if (/[\s,]/.test(written)) return "Write several addresses as a list: [A, B].";
  if (length !== undefined && parseIp(host)) return "A prefix length is at most 32 for IPv4, and 128 for IPv6.";
  return /^[\d.]+$/.test(host) && !parseIp(host) ? "An IPv4 address is four numbers from 0 to 255." : undefined;
}

const MILLISECONDS = new Map([
  ["ms", 1],
  ["s", 1000],
  ["m", 60_000],
  ["h", 3_600_000],
  ["d", 86_400_000],
]);
const MAX_DURATION_DAYS = 365;
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/;

/** In milliseconds. */
export const duration = scalar(
  `a duration such as 500ms, 30s, 5m or 2h, up to ${MAX_DURATION_DAYS}d`,
  (written) => {
    const [, count, unit = ""] = DURATION.exec(written) ?? [];
    const value = Math.round(Number(count) * (MILLISECONDS.get(unit) ?? NaN));
    return value <= MAX_DURATION_DAYS * 86_400_000 ? value : undefined;
  },
  {
    schema: { type: "string", pattern: DURATION.source },
    hint: (written) => (/^[\d.]+$/.test(written) ? `Give a unit: ${written}s.` : undefined),
  },
);

/** A duration for the northbound database, which counts whole seconds. */
export const seconds = refine(duration, (milliseconds, _, node) => {
  if (milliseconds === 0 || milliseconds % 1000 !== 0) throw unexpected(node, "a whole number of seconds, from 1s");
  return milliseconds / 1000;
});

export const service = scalar("tcp/PORT or udp/PORT", parseService, {
  schema: { type: "string", pattern: "^(tcp|udp)/[0-9]+$" },
});

export function parseService(written: string): Service | undefined {
  const [, protocol, digits] = /^(tcp|udp)\/(\d+)$/.exec(written) ?? [];
  const port = Number(digits);
  return port >= 1 && port <= 65535 ? { protocol: protocol === "tcp" ? "tcp" : "udp", port } : undefined;
}

export const match = refine(placedText, (node, reading) => {
  reading.checkExpression(node, (languages) => languages.checkMatch(node.text));
  return node.text.trim();
});

export const commands: Shape<Scalar> = {
  ...placedText,
  read(node, reading) {
    if (node.kind !== "scalar") {
      throw unexpected(node, "commands", 'Put "|" after the key, and then one command a line, with no dashes.');
    }
    reading.commandBlocks.push(node.text);
    return node;
  },
};

export const textMap: Shape<ReadonlyMap<string, string>> = mapOf(text, text);

/** The way out to settings that have no key of their own. */
export const options = optional(textMap, "Further options, by their names in OVN's database.", new Map());

/** The name of something that the scenario must declare. */
export function placedReference(kind: NameKind): Shape<Scalar> {
  return refine(placedText, (name, reading) => {
    reading.refer(kind, name);
    return name;
  });
}

export function reference(kind: NameKind): Shape<string> {
  return refine(placedReference(kind), (name) => name.text);
}

export type Named<T> = T & { readonly name: string; readonly source: Scalar["source"] };

/** A map that declares things. Each gets its `name`, and the place of that name as its `source`. */
export function named<T extends object>(kind: NameKind, shape: Shape<T>): Shape<readonly Named<T>[]> {
  return {
    read: (node, reading) =>
      Array.from(entriesOf(node).values(), ({ key, value }) => {
        if (key.text === "") throw new InputError(`this ${kind} has an empty name`, { source: key.source });
        reading.declare(kind, key);
        return { ...shape.read(value, reading), name: key.text, source: key.source };
      }),
    schema: () => ({ type: ["object", "null"], additionalProperties: shape.schema() }),
  };
}

/** Turns `true` into a map's defaults, and `false` into nothing. */
export function switchable<T>(details: Shape<T>): Shape<T | undefined> {
  return {
    read(node, reading) {
      if (node.kind !== "scalar") return details.read(node, reading);
      return boolean.read(node, reading) ? details.read({ kind: "empty", source: node.source }, reading) : undefined;
    },
    schema: () => ({ anyOf: [boolean.schema(), details.schema()] }),
  };
}
