/** Replays a database file: a standalone log, a compacted one, a backup, or a cluster member's Raft log. */
import { InputError, type Warning } from "../../../datapath/base/errors.ts";
import { headOf, readDatabaseBytes } from "./bytes.ts";
import { Contents, type SavedTables } from "./contents.ts";
import { damaged, type FileRecord, recordsOf } from "./records.ts";

export interface SavedDatabase {
  readonly file: string;
  /** The schema's name and version. */
  readonly name: string;
  readonly version: string;
  readonly tables: SavedTables;
  readonly warnings: readonly Warning[];
}

/** Hears, often, what a long job is doing. */
export type ReportProgress = (text: string) => void;

export function readDatabase(file: string, progress?: ReportProgress): SavedDatabase {
  return parseDatabase(readDatabaseBytes(file), file, progress);
}

/** The name of the schema, without replaying the file. */
export function databaseNameOf(file: string): string {
  // It is usually near the start, but the members of a JSON object have no order.
  const early = /"name":"(OVN_Northbound|OVN_Southbound|Open_vSwitch)"/.exec(headOf(file))?.[1];
  if (early !== undefined) return early;
  const [first] = recordsOf(readDatabaseBytes(file), file, () => undefined);
  if (typeof first.json.name === "string") return first.json.name;
  throw damaged(first, "the schema has no name");
}

export function parseDatabase(bytes: Buffer, file: string, progress?: ReportProgress): SavedDatabase {
  const warnings: Warning[] = [];
  let replay: Standalone | Cluster | undefined;
  for (const record of recordsOf(bytes, file, (warning) => warnings.push(warning))) {
    progress?.(`${file}: read ${record.end >> 20} of ${bytes.length >> 20} MiB`);
    if (!replay) replay = record.magic === "CLUSTER" ? new Cluster(record) : new Standalone(record);
    else if (record.magic === replay.magic) replay.add(record);
    else throw damaged(record, "standalone and clustered records are mixed");
  }
  // A file with no whole record has been refused by now.
  const { name, version, tables } = (replay as Standalone | Cluster).finish();
  return { file, name, version, tables, warnings };
}

function within<Result>(record: FileRecord, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? damaged(record, error.message) : error;
  }
}

class Standalone {
  readonly magic = "JSON";
  private readonly contents: Contents;

  constructor(schema: FileRecord) {
    this.contents = within(schema, () => new Contents(schema.json));
  }

  add(record: FileRecord): void {
    within(record, () => this.contents.apply(record.json, record.source));
  }

  finish(): Contents {
    return this.contents;
  }
}

/** A new leader may overwrite the end of a member's log, so entries wait until they are committed or the file ends. */
class Cluster {
  readonly magic = "CLUSTER";
  private contents: Contents;
  /** The index of the last entry that was applied. Those in `pending` follow it in order. */
  private applied: number;
  private readonly pending: FileRecord[] = [];

  constructor(header: FileRecord) {
    const { prev_data: data, prev_index: index } = header.json;
    if (data === undefined) {
      throw new InputError("this server had not yet joined its cluster, so the file holds no data", {
        hint: "Take the file from another member of the cluster.",
        source: header.source,
      });
    }
    if (!Array.isArray(data) || typeof index !== "number") throw damaged(header, "it has no snapshot");
    this.contents = within(header, () => new Contents(data[0]));
    this.applied = index;
    this.enter(header, [null, data[1]]);
  }

  add(record: FileRecord): void {
    const { index, commit_index: committed } = record.json;
    if (typeof committed === "number") this.commit(committed - this.applied);
    if (typeof index !== "number") return;
    const position = index - this.applied - 1;
    if (!Number.isInteger(position) || position < 0 || position > this.pending.length) {
      throw damaged(record, `entry ${index} is out of order after entry ${this.applied + this.pending.length}`);
    }
    this.pending.length = position;
    this.pending.push(record);
  }

  finish(): Contents {
    this.commit(Infinity);
    return this.contents;
  }

  private commit(count: number): void {
    for (const record of this.pending.splice(0, count)) {
      this.applied++;
      if (record.json.data !== undefined) this.enter(record, record.json.data);
    }
  }

  /** A new schema comes with all of the data, or since Open vSwitch 3.2 with none, and then the old is converted. */
  private enter(record: FileRecord, data: unknown): void {
    if (!Array.isArray(data) || data.length !== 2) throw damaged(record, "its data is not a schema and a transaction");
    const [schema, transaction] = data as unknown[];
    within(record, () => {
      if (schema) {
        const older = this.contents;
        this.contents = new Contents(schema);
        if (!transaction) this.contents.convert(older);
      }
      if (transaction) this.contents.apply(transaction, record.source);
    });
  }
}
