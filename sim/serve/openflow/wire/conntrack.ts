/** The ct action, and the nat action that it may hold. */
import type { CtAction, Nat } from "../../../../datapath/openflow/action.ts";
import { commaList } from "../../../../datapath/openflow/syntax.ts";
import { formatIp, type IpVersion } from "../../../../datapath/packet/address.ts";
import { ipBytes } from "../../../../datapath/packet/bytes.ts";
import { nicira } from "./action-types.ts";
import { type Cursor, type Parts, u8, u16, zeros } from "./bytes.ts";
import { type Dialect, fieldOf, headerBytes, rangeBytes, rangeText, readHeader } from "./oxm.ts";
import { ALL_TABLES, Version } from "./protocol.ts";

/** From bit 0 up. */
const CT_FLAGS = ["commit", "force"];
const NAT_FLAGS = ["src", "dst", "persistent", "hash", "random"];

/** The bit that says that a range's start is there. The next one up is for its end. */
const Present = { 4: 1, 6: 4, ports: 16 };

/** A helper is named by its port. */
const ALGS = new Map([
  [21, "ftp"],
  [69, "tftp"],
]);

function flagNames(names: readonly string[], flags: number): string[] {
  return names.filter((_, bit) => flags & (1 << bit));
}

function flagBytes(names: readonly string[], given: readonly unknown[]): Uint8Array {
  return u16(names.reduce((flags, name, bit) => (given.includes(name) ? flags | (1 << bit) : flags), 0));
}

export function readCt(body: Cursor, dialect: Dialect, readActions: (list: Cursor) => string[]): string {
  const flags = flagNames(CT_FLAGS, body.u16());
  const [zoneField, zone] = [readHeader(body), body.u16()];
  const [table, alg] = [body.u8(), body.skip(3).u16()];
  const nested = readActions(body);
  const exec = nested.filter((action) => !action.startsWith("nat("));
  return `ct(${commaList(
    ...flags,
    table !== ALL_TABLES && `table=${table}`,
    `zone=${zoneField.size === 0 ? zone : rangeText(fieldOf(zoneField, dialect), zone)}`,
    nested.find((action) => action.startsWith("nat(")),
    exec.length > 0 && `exec(${exec.join(",")})`,
    alg !== 0 && `alg=${ALGS.get(alg) ?? alg}`,
  )})`;
}

export function readNat(body: Cursor): string {
  const [direction = "", ...flags] = flagNames(NAT_FLAGS, body.skip(2).u16());
  const present = body.u16();
  const range = (first: number, read: () => string): string =>
    [first, first << 1].flatMap((bit) => (present & bit ? read() : [])).join("-");
  const address = (version: IpVersion): string => formatIp({ version, value: body.wide(version === 4 ? 4 : 16) });
  const addresses = range(Present[4], () => address(4)) + range(Present[6], () => `[${address(6)}]`);
  const ports = range(Present.ports, () => String(body.u16()));
  return `nat(${commaList(direction + (addresses && `=${addresses}`) + (ports && `:${ports}`), ...flags)})`;
}

function natBytes({ direction, addresses, ports, persistent, portChoice }: Nat): Parts {
  const flags = flagBytes(NAT_FLAGS, [direction, persistent && "persistent", portChoice]);
  const present = 3 * ((addresses ? Present[addresses.min.version] : 0) | (ports ? Present.ports : 0));
  const addressBytes = addresses ? [ipBytes(addresses.min), ipBytes(addresses.max)] : [];
  return nicira("nat", zeros(2), flags, u16(present), addressBytes, ports ? [u16(ports.min), u16(ports.max)] : []);
}

export function ctBytes({ commit, force, zone, table = ALL_TABLES, nat, alg }: CtAction, exec: Parts): Parts {
  return nicira(
    "ct",
    flagBytes(CT_FLAGS, [commit && "commit", force && "force"]),
    typeof zone === "number" ? [zeros(4), u16(zone)] : [headerBytes(zone.field, Version.of10), rangeBytes(zone)],
    [u8(table), zeros(3), u16([...ALGS].find(([, name]) => name === alg)?.[0] ?? 0)],
    nat ? natBytes(nat) : [],
    exec,
  );
}
