/** Values for any column that its schema allows, and that its reader may not expect. */
import { readdirSync } from "node:fs";
import type { Lab } from "../../sim/lab/lab.ts";
import type { UntypedDatabase } from "../../topology/ovsdb/database.ts";
import type { AtomType } from "../../topology/ovsdb/schema.ts";
import { projectPath } from "../support/lab.ts";
import { readText } from "./corpus.ts";
import type { Round } from "./fuzz.ts";
import { mutate, ODD_NUMBERS, oddWord } from "./mutate.ts";

export type DatabaseTool = "nbctl" | "sbctl" | "vsctl" | "vtepctl";

/** The words that the code in some folders has in quotes. The keys and values that it looks for are among them. */
function wordsIn(...folders: string[]) {
  const files = folders.flatMap((folder) =>
    readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
  );
  const code = files.flatMap((file) => (file.endsWith(".ts") ? readText(file) : [])).join("");
  const found = (pattern: RegExp) => [...new Set(Array.from(code.matchAll(pattern), ([, word]) => word))].sort();
  return {
    keys: found(/(?:\(|(?:options|config|ids), )"([a-z][\w-]+)"[,)]/g),
    values: found(/(?:===|case) "([\w-]+)"/g),
  };
}

const ovnWords = wordsIn("sim/northd", "sim/controller");
const WORDS = {
  nbctl: ovnWords,
  sbctl: ovnWords,
  vtepctl: ovnWords,
  vsctl: wordsIn("sim/vswitchd", "datapath/tunnel"),
};

export function databaseOf({ network }: Lab, tool: DatabaseTool, target: string): UntypedDatabase {
  if (tool === "vsctl") return network.chassisNamed(target).db.untyped;
  return tool === "vtepctl" ? network.vteps.get(target)!.db.untyped : network[tool === "nbctl" ? "nb" : "sb"].untyped;
}

export function allRows(db: UntypedDatabase) {
  return Object.keys(db.schema.tables).flatMap((table) => (table === "Logical_Flow" ? [] : db.rows(table)));
}

/** Every string that the database holds. */
export function textsIn(db: UntypedDatabase): string[] {
  const cells = allRows(db).flatMap((row) => [...db.layout(row._table).columns.keys()].map((name) => row[name]));
  const atoms = cells.flatMap((cell) => (cell instanceof Map ? [...cell.values()] : cell));
  return [...new Set(["x", ...atoms.filter((atom) => typeof atom === "string")])];
}

/** The words of a command that changes or makes a row. */
export function oddChange(round: Round, tool: DatabaseTool, db: UntypedDatabase): string[] {
  const texts = textsIn(db);
  const { keys, values } = WORDS[tool];
  const text = (like: string = round.pick(texts)): string =>
    round.pick([
      () => oddWord(round),
      () => round.pick(ODD_NUMBERS),
      () => round.pick(["true", round.pick(values)]),
      () => round.pick(texts),
      () => `${like}${round.pick([" ", ","])}${oddWord(round)}`,
      () => mutate(round, like, texts),
      () => mutate(round, like, texts),
    ])();
  const atom = ({ kind, choices, refTable, min = -1, max = 2 ** 32 }: AtomType, like?: unknown): string => {
    if (refTable) return round.pick(db.rows(refTable))?._uuid ?? "[]";
    if (choices) return JSON.stringify(round.pick(choices));
    if (kind === "string") return JSON.stringify(text(typeof like === "string" ? like : undefined));
    if (kind === "boolean") return `${round.oneIn(2)}`;
    return `${round.pick([min, min + 1, min + round.below(100), Math.min(max, 2 ** 53 - 1)])}`;
  };
  const assignment = ({ name, type }, now?: unknown): string => {
    if (type.value) {
      const present = now instanceof Map && round.oneIn(2) ? round.pick([...now]) : undefined;
      const named = JSON.stringify(present && !round.oneIn(4) ? present[0] : round.pick(keys));
      const key = type.key.kind === "string" && !round.oneIn(8) ? named : atom(type.key, present?.[0]);
      return `${name}:${key}=${atom(type.value, present?.[1])}`;
    }
    const count = Math.min(type.max, Math.max(type.min, round.pick([0, 1, 1, 1, 2, 3])));
    const atoms = Array.from({ length: count }, () => atom(type.key, Array.isArray(now) ? round.pick(now) : now));
    return `${name}=[${[...new Set(atoms)].join(",")}]`;
  };

  const table = round.pick(Object.keys(db.schema.tables).filter((name) => db.count(name) > 0));
  if (table === undefined) return ["init"];
  const row = round.pick(db.rows(table));
  if (round.oneIn(20)) return ["destroy", table, row._uuid];
  const columns = [...db.layout(table).columns.values()];
  const settings = columns.filter(({ name }) => /^(?:options|other_config|ipv6_ra_configs)$/.test(name));
  if (settings.length > 0 && round.oneIn(3)) {
    const column = round.pick(settings);
    return ["set", table, row._uuid, ...Array.from({ length: 8 }, () => assignment(column, row[column.name]))];
  }
  const column = round.pick(columns);
  const { refTable } = column.type.key;
  if (!refTable || round.oneIn(2)) return ["set", table, row._uuid, assignment(column, row[column.name])];
  const filled = [...db.layout(refTable).columns.values()].filter(({ required }) => required || round.oneIn(2));
  const model = round.pick(db.rows(refTable));
  const create = ["--id=@new", "create", refTable, ...filled.map((each) => assignment(each, model?.[each.name]))];
  return [...create, "--", "add", table, row._uuid, column.name, "@new"];
}
