/** A northbound database as the ovn-nbctl commands that rebuild it in an empty one. */
import { pulse } from "../../../datapath/base/pulse.ts";
import type { Column } from "../../ovsdb/column.ts";
import type { UntypedDatabase } from "../../ovsdb/database.ts";
import { compareAtoms, isMap, keysOf } from "../../ovsdb/datum.ts";
import type { Atom, UntypedRow } from "../../ovsdb/row.ts";
import { formatAtom, formatDatum } from "../generic/format-value.ts";
import { shellLine } from "../shell.ts";

/** Tables whose rows ovn-nbctl finds by name. */
const NAMED = new Set(
  `Logical_Switch Logical_Switch_Port Logical_Router Logical_Router_Port Address_Set Port_Group Load_Balancer
   Load_Balancer_Group HA_Chassis_Group`.split(/\s+/),
);
/** These refer to the others, and to each other's ports in this order. */
const LAST_TABLES = ["Logical_Switch", "Logical_Router", "Port_Group"];
const ADD_COMMANDS = new Map([
  ["Logical_Switch", "ls-add"],
  ["Logical_Router", "lr-add"],
]);
/** Options of NB_Global that describe the northd that ran. */
const NORTHD_NOTES = ["max_tunid", "northd_internal_version"];
/** Keeps a command line far below what systems allow. */
const MEMBERS_PER_LINE = 200;

export function nbctlScript(db: UntypedDatabase): string[] {
  return new Script(db).write();
}

function referenced(row: UntypedRow, { name }: Column): UntypedRow[] {
  return keysOf(row[name]) as UntypedRow[];
}

class Script {
  private readonly db: UntypedDatabase;
  private readonly lines: string[] = [];
  private readonly made = new Set<UntypedRow>();
  private readonly mentions = new Map<UntypedRow, number>();
  /** The commands of the line being written, and the @names that they have given to rows. */
  private commands: string[][] = [];
  private symbols = new Map<UntypedRow, string>();

  constructor(db: UntypedDatabase) {
    this.db = db;
    for (const row of Object.keys(db.schema.tables).flatMap((table) => db.rows(table))) {
      for (const target of db.layout(row._table).references.flatMap((column) => referenced(row, column))) {
        this.mentions.set(target, (this.mentions.get(target) ?? 0) + 1);
      }
    }
  }

  write(): string[] {
    const { db } = this;
    const options = db.rows("NB_Global").flatMap((row) => [...(row.options as ReadonlyMap<string, string>)]);
    const settings = options.filter(([key]) => !NORTHD_NOTES.includes(key)).map((pair) => pair.map(text).join("="));
    if (settings.length > 0) this.endLine(["set", "NB_Global", ".", ...settings.map((each) => `options:${each}`)]);
    const first = Object.keys(db.schema.tables).filter(
      (table) => table !== "NB_Global" && !LAST_TABLES.includes(table),
    );
    for (const table of [...first.filter((name) => db.layout(name).root), ...LAST_TABLES]) {
      for (const row of db.rows(table)) if (!this.made.has(row)) this.writeRoot(row);
    }
    return this.lines;
  }

  private endLine(...commands: string[][]): void {
    pulse();
    const words = [...this.commands, ...commands].flatMap((command) => ["--", ...command]);
    this.lines.push(shellLine(["ovn-nbctl", ...words.slice(words[1].startsWith("--") ? 0 : 1)]));
    this.commands = [];
    this.symbols = new Map();
  }

  /** What later lines call a row. One without a name of its own is made with its UUID. */
  private handle(row: UntypedRow): string {
    const name = NAMED.has(row._table) ? (row.name as string) : "";
    const isOwn = /^[^-]/.test(name) && this.db.findAll(row._table, "name", name).length === 1;
    return isOwn ? name : row._uuid;
  }

  private usedColumns(row: UntypedRow): Column[] {
    const columns = [...this.db.layout(row._table).columns.values()];
    return columns.filter(({ name, initial }) => row[name] !== initial && name !== "up");
  }

  /** Sets of rows, and large values, follow in lines of their own. */
  private writeRoot(row: UntypedRow): void {
    const columns = this.usedColumns(row);
    const isLater = ({ shape, refers, required, name }: Column): boolean =>
      !required && ((refers && shape === "set") || keysOf(row[name]).length > MEMBERS_PER_LINE);
    const later = columns.filter(isLater);
    const handle = this.handle(row);
    const add = handle === row._uuid ? undefined : ADD_COMMANDS.get(row._table);
    const values = this.values(
      row,
      columns.filter((column) => !isLater(column) && !(add && column.name === "name")),
    );
    const keepsUuid = handle === row._uuid && (later.length > 0 || this.mentions.has(row));
    if (add) this.endLine([add, handle], ...(values.length > 0 ? [["set", row._table, handle, ...values]] : []));
    else this.endLine([...(keepsUuid ? [`--id=${handle}`] : []), ...this.creation(row, values)]);
    this.made.add(row);
    for (const column of later) this.writeMembers(row, column);
  }

  private writeMembers(row: UntypedRow, column: Column): void {
    const datum = row[column.name];
    const members = column.refers ? keysOf(datum) : keysOf(datum).toSorted(compareAtoms);
    const isNew = (member: Atom): boolean => column.refers && !this.made.has(member as UntypedRow);
    const rest = members.filter((member) => !isNew(member));
    const owner = ["add", row._table, this.handle(row), column.name];
    for (const child of members.filter(isNew) as UntypedRow[]) {
      if (child._table === "Logical_Switch_Port" && this.handle(child) === child.name) this.writePort(row, child);
      else this.endLine([...owner, this.symbol(child)]);
    }
    for (let start = 0; start < rest.length; start += MEMBERS_PER_LINE) {
      const words = rest.slice(start, start + MEMBERS_PER_LINE).map((member) => this.member(row, column, member));
      this.endLine([...owner, ...words]);
    }
  }

  private writePort(owner: UntypedRow, port: UntypedRow): void {
    const name = this.handle(port);
    const values = this.values(
      port,
      this.usedColumns(port).filter((column) => column.name !== "name"),
    );
    this.endLine(
      ["lsp-add", this.handle(owner), name],
      ...(values.length > 0 ? [["set", port._table, name, ...values]] : []),
    );
    this.made.add(port);
  }

  /** `create` needs a column even for a row that has only defaults. */
  private creation(row: UntypedRow, values: readonly string[]): string[] {
    const [{ name, initial, type }] = this.db.layout(row._table).columns.values();
    return ["create", row._table, ...(values.length > 0 ? values : [`${name}=${formatDatum(initial, type)}`])];
  }

  private values(row: UntypedRow, columns: readonly Column[]): string[] {
    return columns.flatMap((column) => {
      const members = keysOf(row[column.name]).map((member) => this.member(row, column, member));
      return column.shape === "map"
        ? members.map((pair) => `${column.name}:${pair}`)
        : `${column.name}=${members.join(",")}`;
    });
  }

  private member(row: UntypedRow, { name, type }: Column, member: Atom): string {
    const datum = row[name];
    if (typeof member === "object") return this.symbol(member as UntypedRow);
    const key = formatAtom(member, type.key);
    return isMap(datum) && type.value ? `${key}=${formatAtom(datum.get(member) as Atom, type.value)}` : key;
  }

  /** A word for a row in this line, which first looks the row up, or makes it if no line has. */
  private symbol(row: UntypedRow): string {
    const known = this.symbols.get(row);
    if (known !== undefined) return known;
    const handle = this.handle(row);
    const isMade = this.made.has(row);
    const keepsUuid =
      handle === row._uuid && (isMade || (this.mentions.get(row) ?? 0) > 1 || this.db.layout(row._table).root);
    const symbol = keepsUuid ? handle : `@r${this.symbols.size + 1}`;
    this.symbols.set(row, symbol);
    this.made.add(row);
    if (!isMade) this.commands.push([`--id=${symbol}`, ...this.creation(row, this.values(row, this.usedColumns(row)))]);
    else if (!keepsUuid) this.commands.push([`--id=${symbol}`, "get", row._table, handle]);
    return symbol;
  }
}

function text(value: string): string {
  return formatAtom(value, { kind: "string" });
}
