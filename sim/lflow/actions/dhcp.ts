/** `put_dhcp_opts` and `put_dhcpv6_opts`. Option values become bytes here, once, and the controller copies them. */
import { InputError } from "../../../datapath/base/errors.ts";
import { prefixLength } from "../../../datapath/packet/address.ts";
import { concatBytes, readBig } from "../../../datapath/packet/bytes.ts";
import { DhcpOption, type DhcpOptionValue } from "../../../datapath/packet/dhcp.ts";
import { encodeCompressedNames } from "../../../datapath/packet/dns.ts";
import {
  DHCP_OPTIONS,
  type DhcpOptionTable,
  DHCPV6_OPTIONS,
  type DhcpValueType,
  PseudoOption,
} from "../dhcp-options.ts";
import type { Lexer } from "../syntax/lexer.ts";
import type { Integer } from "../syntax/number.ts";
import { type Constant, parseConstantSet } from "../syntax/operands.ts";
import { keyword, required } from "./arguments.ts";
import type { Calls } from "./declaration.ts";

const SIZES = { bool: 1, uint8: 1, uint16: 2, uint32: 4, ipv4: 4, host_id: 4, mac: 6, ipv6: 16 } as const;

/** The low bytes of the number. OVN cuts a value that is too large in the same way. */
function lowBytes({ value }: Integer, size: number): number[] {
  return Array.from({ length: size }, (_, index) => Number((value >> BigInt(8 * (size - 1 - index))) & 0xffn));
}

/** Pairs of destination and gateway, each destination cut to the bytes that its prefix covers (RFC 3442). */
function encodeRoutes(values: readonly Integer[]): Uint8Array {
  const bytes: number[] = [];
  for (let index = 0; index + 1 < values.length; index += 2) {
    const { mask } = values[index];
    const length = mask === undefined ? 32 : (prefixLength(4, mask) ?? 32);
    bytes.push(
      length,
      ...lowBytes(values[index], 4).slice(0, Math.ceil(length / 8)),
      ...lowBytes(values[index + 1], 4),
    );
  }
  return Uint8Array.from(bytes);
}

function encodeValue(name: string, type: DhcpValueType, values: readonly Constant[]): Uint8Array {
  const [first] = values;
  const { offset } = first;
  if (type === "str" || type === "domains" || (type === "host_id" && first.kind === "string")) {
    if (first.kind !== "string") throw new InputError(`${name} takes a string`, { offset, hint: "Put it in quotes." });
    // Longer text cannot fit an option, and is refused for its length without being compressed first.
    const isList = type === "domains" && first.text.length <= 0xfff;
    return isList ? encodeCompressedNames(first.text.split(",")) : Buffer.from(first.text);
  }
  if (!values.every((value) => value.kind === "integer")) {
    throw new InputError(`${name} takes a number or an address`, { offset, hint: "Remove the quotes." });
  }
  if (type === "static_routes") return encodeRoutes(values);
  const used = type === "ipv4" || type === "ipv6" ? values : values.slice(0, 1);
  return concatBytes(used.map((value) => lowBytes(value, SIZES[type])));
}

function parseOptions(lexer: Lexer, table: DhcpOptionTable, longest: number): DhcpOptionValue[] {
  const names = Object.keys(table);
  const options: DhcpOptionValue[] = [];
  while (!lexer.at(")")) {
    const { offset } = lexer.token;
    const name = keyword(lexer, "a DHCP option", names);
    lexer.expect("=");
    const [code, type] = table[name];
    const data = encodeValue(name, type, parseConstantSet(lexer).members);
    if (data.length > longest) throw new InputError(`${name} is longer than an option's ${longest} bytes`, { offset });
    options.push({ code, data });
    lexer.accept(",");
  }
  return options;
}

/** OVN writes these first, in this order, and the others as they were given. */
const LEADING: readonly number[] = [DhcpOption.bootFile, PseudoOption.alternativeBootFile, PseudoOption.nextServer];

export const DHCP_CALLS: Calls = {
  put_dhcp_opts: {
    resultBits: 1,
    parse({ lexer }, { storage }) {
      const given = parseOptions(lexer, DHCP_OPTIONS, 0xff);
      const offered = given.find(({ code }) => code === PseudoOption.offeredIp);
      const offer = readBig(required(lexer, offered, "offerip").data, 0, 4);
      const options = [
        ...LEADING.flatMap((leading) => given.filter(({ code }) => code === leading)),
        ...given.filter(({ code }) => code !== PseudoOption.offeredIp && !LEADING.includes(code)),
      ];
      return (out) => out.askController({ kind: "put_dhcp_opts", result: storage, offer, options }, { pause: true });
    },
  },
  put_dhcpv6_opts: {
    resultBits: 1,
    parse({ lexer }, { storage }) {
      const options = parseOptions(lexer, DHCPV6_OPTIONS, 0xffff);
      return (out) => out.askController({ kind: "put_dhcpv6_opts", result: storage, options }, { pause: true });
    },
  },
};
