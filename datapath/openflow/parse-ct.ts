import { type IpAddress, parseIp } from "../packet/address.ts";
import type { ActionScope } from "./action-scope.ts";
import type { Action, CtAction, Nat, Range } from "./action.ts";
import type { Subfield } from "./field.ts";
import { parseChoice, parseNumber } from "./literals.ts";
import { parseTable } from "./names.ts";
import { cut, type Draft, fault, type Item, items, quote, slice, type Span, unknownKey } from "./syntax.ts";

export function parseCt(
  { key: name, value: list }: Item,
  scope: ActionScope,
  parseExec: (list: Span) => Action[],
): CtAction {
  const ct: Draft<CtAction> = { type: "ct", zone: 0 };
  scope.require("ip", name, "ct");
  for (const { key, value } of items(list)) {
    if (key.text === "commit") ct.commit = true;
    else if (key.text === "force") ct.force = true;
    else if (key.text === "table") ct.table = parseTable(value, scope.options);
    else if (key.text === "zone") ct.zone = parseZone(value, scope);
    else if (key.text === "nat") ct.nat = parseNat(value, scope);
    else if (key.text === "exec") ct.exec = [...(ct.exec ?? []), ...parseExec(value)];
    else if (key.text === "alg") ct.alg = parseAlg(value, scope);
    else throw unknownKey(key, "ct", ["commit", "force", "table", "zone", "nat", "exec", "alg"]);
  }
  const needsCommit =
    (ct.force && "force") || (ct.exec?.length && "exec") || (ct.nat?.direction && "nat with src or dst");
  if (needsCommit && !ct.commit)
    throw fault(name, `${needsCommit} works only when the connection is committed`, "Add commit.");
  return ct;
}

function parseZone(span: Span, scope: ActionScope): number | Subfield {
  if (/^\d/.test(span.text)) return parseNumber(span, "a zone", 0xffff);
  const zone = scope.source(span);
  if (zone.bits !== 16) throw fault(span, `a zone has 16 bits, not ${zone.bits}`, `Write ${zone.field.name}[0..15].`);
  return zone;
}

function parseAlg(span: Span, scope: ActionScope): string {
  const alg = parseChoice(span, "alg", ["ftp", "tftp"]);
  scope.require(alg === "ftp" ? "tcp" : "udp", span, `alg=${alg}`);
  scope.options.warn?.({ message: `alg=${alg} has no effect: data connections are not tracked as related` });
  return alg;
}

function parseNat(list: Span, scope: ActionScope): Nat {
  const nat: Draft<Nat> = {};
  for (const { key, value } of items(list)) {
    if (key.text === "src" || key.text === "dst") {
      if (nat.direction) throw fault(key, "nat takes one of src and dst");
      Object.assign(nat, { direction: key.text }, value.text !== "" && parseTarget(value, scope));
    } else if (key.text === "hash" || key.text === "random") {
      if (nat.portChoice) throw fault(key, "nat takes one of hash and random");
      nat.portChoice = key.text;
    } else if (key.text === "persistent") nat.persistent = true;
    else throw unknownKey(key, "nat", ["src", "dst", "persistent", "hash", "random"]);
  }
  if (!nat.direction && (nat.persistent || nat.portChoice)) throw fault(list, "nat's flags need src or dst");
  return nat;
}

/** Reads `ADDRESS[-ADDRESS][:PORT[-PORT]]`. Before ports, IPv6 addresses are in brackets. */
function parseTarget(span: Span, scope: ActionScope): Pick<Nat, "addresses" | "ports"> {
  const { text } = span;
  const colon = text.lastIndexOf(":");
  const hasPorts = colon >= 0 && (text.indexOf(":") === colon || text[colon - 1] === "]");
  const addresses = parseRange(hasPorts ? slice(span, 0, colon) : span, parseAddress, ({ value }) => value);
  if (addresses.min.version !== addresses.max.version) throw fault(span, "a range cannot mix IPv4 and IPv6");
  scope.require(addresses.min.version === 4 ? "ipv4" : "ipv6", span, `nat to an IPv${addresses.min.version} address`);
  if (!hasPorts) return { addresses };
  return {
    addresses,
    ports: parseRange(slice(span, colon + 1), (port) => parseNumber(port, "a port", 0xffff), BigInt),
  };
}

function parseAddress(span: Span): IpAddress {
  const address = parseIp(span.text.replace(/^\[(.*)\]$/, "$1"));
  if (!address) throw fault(span, `${quote(span)} is not an IP address`);
  return address;
}

function parseRange<T>(span: Span, parse: (end: Span) => T, rank: (end: T) => bigint): Range<T> {
  const [first, last = first] = cut(span, "-");
  const range = { min: parse(first), max: parse(last) };
  if (rank(range.min) > rank(range.max)) throw fault(span, `the range ${quote(span)} runs backwards`);
  return range;
}
