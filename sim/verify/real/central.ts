/** The real northbound and southbound databases, and ovn-northd. */
import { join } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";
import type { Text } from "../../../topology/scenario/scenario.ts";
import { batches, type Invocation, invocations } from "./command-lines.ts";
import type { Rpc } from "./rpc.ts";
import type { Sandbox } from "./sandbox.ts";

/** The operations that fill each database before any command runs. */
export interface InitialRows {
  readonly northbound: readonly object[];
  readonly southbound: readonly object[];
}

export class Central {
  readonly southbound: string;
  private readonly sandbox: Sandbox;
  private readonly folder: string;
  private database!: Rpc;

  constructor(sandbox: Sandbox) {
    this.sandbox = sandbox;
    this.folder = sandbox.folder("central");
    this.southbound = `unix:${join(this.folder, "ovnsb_db.sock")}`;
  }

  async start(rows: InitialRows): Promise<void> {
    const { sandbox, folder } = this;
    await sandbox.createDatabase("northbound", join(folder, "nb.db"));
    await sandbox.createDatabase("southbound", join(folder, "sb.db"));
    const remotes = ["--remote=punix:ovnnb_db.sock", "--remote=punix:ovnsb_db.sock"];
    await sandbox.start(folder, "ovsdb-server", ["nb.db", "sb.db", ...remotes]);
    await sandbox.connect(join(folder, "ovnnb_db.sock"));
    this.database = await sandbox.connect(join(folder, "ovnsb_db.sock"));
    await this.database.transact("OVN_Northbound", rows.northbound);
    await this.database.transact("OVN_Southbound", rows.southbound);
  }

  /** The marks that routing policies give to packets. */
  async packetMarks(): Promise<string[]> {
    const query = { op: "select", table: "Logical_Router_Policy", where: [], columns: ["options"] };
    const [{ rows }] = await this.database.transact("OVN_Northbound", [query]);
    return (rows as { options: [string, string[][]] }[]).flatMap(({ options }) =>
      options[1].flatMap(([key, value]) => (key === "pkt_mark" && /^\d{1,9}$/.test(value) ? value : [])),
    );
  }

  startNorthd(): Promise<void> {
    return this.sandbox.start(this.folder, "ovn-northd", []);
  }

  /** Calls `between` after every transaction. */
  async nbctl(block: Text, between: (done: readonly Invocation[]) => Promise<void>): Promise<void> {
    for (const batch of batches(invocations("nbctl", block))) {
      const joined = batch.flatMap(({ words }) => ["--", ...words]);
      // A transaction that fails changes nothing, so its lines can be tried singly to find the one at fault.
      const isDone =
        batch.length > 1 &&
        (await this.run("nbctl", { words: joined, source: undefined }).then(
          () => true,
          () => false,
        ));
      for (const line of isDone ? [] : batch) await this.run("nbctl", line);
      await between(batch);
    }
  }

  async sbctl(block: Text): Promise<void> {
    for (const line of invocations("sbctl", block)) await this.run("sbctl", line);
  }

  async run(tool: "nbctl" | "sbctl", { words, source }: Invocation): Promise<string> {
    return this.sandbox.run(this.folder, `ovn-${tool}`, words).catch((error: unknown) => {
      throw error instanceof InputError ? error.at(source) : error;
    });
  }
}
