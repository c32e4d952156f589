/** The commands that say where a database server listens. They only write rows: the lab opens no socket for them. */
import type { UntypedRow } from "../ovsdb/row.ts";
import { readInteger } from "./arguments.ts";
import type { Commands } from "./command.ts";
import type { GenericCall } from "./generic/names.ts";

/** Where a schema keeps its remotes. */
interface RemoteTables {
  readonly global: string;
  readonly column: string;
  readonly table: "Connection" | "Manager";
}

export function globalRow({ db: { untyped: db } }: GenericCall, table: string): UntypedRow {
  return db.first(table) ?? db.insert(table, {});
}

function describeRemote({ target, read_only: readOnly, role }: UntypedRow): string {
  const access = readOnly === undefined ? "" : `${readOnly ? "read-only" : "read-write"} role="${role as string}" `;
  return access + (target as string);
}

function setRemotes(call: GenericCall, { global, column, table }: RemoteTables): void {
  const db = call.db.untyped;
  const probe = call.option("--inactivity-probe");
  const hasRoles = db.layout(table).columns.has("role");
  const settings: Record<string, string | number | boolean> = {};
  if (probe !== undefined) settings.inactivity_probe = readInteger(call, "--inactivity-probe", probe, 0, 2 ** 31);
  const rows: UntypedRow[] = [];
  for (const word of call.args) {
    if (hasRoles && (word === "read-only" || word === "read-write")) settings.read_only = word === "read-only";
    else if (hasRoles && word.startsWith("role=")) settings.role = word.slice("role=".length);
    else rows.push(db.insert(table, { ...settings, target: word }));
  }
  db.update(globalRow(call, global), { [column]: rows });
}

export function remoteCommands(tables: RemoteTables): Commands<GenericCall["db"]> {
  const { global, column, table } = tables;
  const noun = table.toLowerCase();
  return {
    [`get-${noun}`]: {
      usage: "",
      run: (call) => call.printAll(call.db.untyped.rows(table).map(describeRemote).sort()),
    },
    [`del-${noun}`]: { usage: "", run: (call) => call.db.untyped.update(globalRow(call, global), { [column]: [] }) },
    [`set-${noun}`]: { usage: "[--inactivity-probe=MS] TARGET...", run: (call) => setRemotes(call, tables) },
  };
}

function getSsl(call: GenericCall, global: string): void {
  const ssl = globalRow(call, global).ssl as Record<string, string> | undefined;
  if (!ssl) return;
  call.print(`Private key: ${ssl.private_key}\nCertificate: ${ssl.certificate}`);
  call.print(`CA Certificate: ${ssl.ca_cert}\nBootstrap: ${ssl.bootstrap_ca_cert}`);
}

function setSsl(call: GenericCall, global: string): void {
  const [private_key, certificate, ca_cert, ssl_protocols, ssl_ciphers] = call.args;
  const files = { private_key, certificate, ca_cert, bootstrap_ca_cert: call.has("--bootstrap") };
  const ssl = call.db.untyped.insert("SSL", { ...files, ssl_protocols, ssl_ciphers });
  call.db.untyped.update(globalRow(call, global), { ssl });
}

export function sslCommands(global: string): Commands<GenericCall["db"]> {
  return {
    "get-ssl": { usage: "", run: (call) => getSsl(call, global) },
    "del-ssl": { usage: "", run: (call) => call.db.untyped.update(globalRow(call, global), { ssl: undefined }) },
    "set-ssl": {
      usage: "[--bootstrap] PRIVATE-KEY CERTIFICATE CA-CERT [PROTOCOLS [CIPHERS]]",
      run: (call) => setSsl(call, global),
    },
  };
}
