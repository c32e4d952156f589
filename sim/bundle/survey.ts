/** Finds the files of a support bundle that say something of the network, by what they hold. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Warn } from "../../datapath/base/errors.ts";
import { FIRST_HEADER, headOf } from "../../topology/ovsdb/files/bytes.ts";
import { databaseNameOf } from "../../topology/ovsdb/files/read.ts";
import { keyFor } from "../../topology/scenario/saved/open.ts";
import { withFile } from "../../topology/scenario/text-file.ts";

export type FileKind = "northbound" | "southbound" | "vswitch" | "flows" | "groups" | "tlv-map" | "ports";

export interface Found {
  readonly path: string;
  readonly kind: FileKind;
  /** Its first few lines. */
  readonly head: string;
  /** The name of the folder that was given, and those of the folders below it that lead to the file. */
  readonly folders: readonly string[];
}

const DUMPS: readonly (readonly [FileKind, RegExp])[] = [
  ["flows", /^(?:OFP|NX)ST_FLOW reply|^ (?:cookie=|table=|priority=).*\bactions=|^duration=.*\bactions=/m],
  ["groups", /^(?:OFP|NX)ST_GROUP_DESC reply|^ group_id=\d+,type=/m],
  ["tlv-map", /^NXT_TLV_TABLE_REPLY/m],
  ["ports", /^OFPT_FEATURES_REPLY|^OFPST_PORT_DESC reply/m],
];

function kindOf(path: string, head: string): FileKind | undefined {
  if (!FIRST_HEADER.test(head)) return DUMPS.find(([, pattern]) => pattern.test(head))?.[0];
  const name = databaseNameOf(path);
  return name === "Open_vSwitch" ? "vswitch" : keyFor(name);
}

/** Links to folders are not followed, so the search always ends. */
function* filesUnder(folder: string, folders: readonly string[]): Generator<[string, readonly string[]]> {
  const entries = withFile("read", folder, () => readdirSync(folder, { withFileTypes: true }));
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name === "node_modules" || entry.name === ".git") continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) yield* filesUnder(path, [...folders, entry.name]);
    else yield [path, folders];
  }
}

export function survey(operands: readonly string[], warn: Warn): Found[] {
  return operands.flatMap((operand) => {
    const isFolder = withFile("read", operand, () => statSync(operand).isDirectory());
    const top = [basename(isFolder ? resolve(operand) : dirname(resolve(operand)))];
    return [...(isFolder ? filesUnder(operand, top) : [[operand, top] as const])].flatMap(([path, folders]) => {
      const head = headOf(path);
      const kind = kindOf(path, head);
      if (!kind && !isFolder) warn({ message: `${path} is left out, as it is neither a database nor a dump` });
      return kind ? { path, kind, head, folders } : [];
    });
  });
}

/** Of several files that say the same thing, the one that `rank` puts highest. */
export function best(rivals: readonly Found[], rank: (file: Found) => number, warn: Warn): Found | undefined {
  const [first, ...others] = rivals.toSorted((a, b) => rank(b) - rank(a));
  if (others.length > 0) {
    const message = `${first.path} is used, and not ${others.map(({ path }) => path).join(", ")}`;
    warn({ message, hint: "To choose, name only the files that you want." });
  }
  return first;
}

export function newest({ path }: Found): number {
  return withFile("read", path, () => statSync(path).mtimeMs);
}
