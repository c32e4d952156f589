/** One database as OVSDB clients meet it: its sockets, and the remotes that its own rows ask for. */
import type { UntypedDatabase } from "../../topology/ovsdb/database.ts";
import type { Chassis } from "../network/chassis.ts";
import { type Host, welcome } from "./host.ts";
import type { Address } from "./net/address.ts";
import type { Send } from "./net/link.ts";
import { Listener } from "./net/listener.ts";
import { OvsdbService } from "./ovsdb/service.ts";
import { OvsdbSession } from "./ovsdb/session.ts";
import { type RemoteRow, RemoteRows } from "./remotes/remote-rows.ts";
import type { SslRow } from "./remotes/security.ts";
import { StatusUpdates } from "./status-updates.ts";

const OVSDB_PORT = 6640;

/** Only southbound rows have the last two. */
interface ManagerRow extends RemoteRow {
  readonly read_only?: boolean;
  readonly role?: string;
}

export interface DatabaseSpec {
  /** What it is called in warnings. */
  readonly title: string;
  readonly db: UntypedDatabase;
  /** Where its socket lies. */
  readonly folder: string;
  /** The hypervisor whose database it is. */
  readonly chassis?: Chassis | undefined;
}

export class DatabaseServer {
  private readonly host: Host;
  private readonly spec: DatabaseSpec;
  private readonly listeners: Listener[] = [];
  private readonly managers: RemoteRows<ManagerRow, OvsdbSession>;
  private readonly status: StatusUpdates | undefined;
  private service: OvsdbService | undefined;

  constructor(host: Host, spec: DatabaseSpec) {
    const { db, folder } = spec;
    this.host = host;
    this.spec = spec;
    this.status = spec.chassis && new StatusUpdates(spec.chassis, host.live);
    this.managers = new RemoteRows<ManagerRow, OvsdbSession>(host, db, folder, {
      defaultPort: OVSDB_PORT,
      settings: ["read_only"],
      open: (row, send) => this.open(send, row.read_only),
      report: (_, sessions) => {
        const locks = Object.entries(sessions.length === 1 ? sessions[0].locks.status : {});
        return { status: Object.fromEntries(locks.map(([key, names]) => [key, names.join(" ") || undefined])) };
      },
    });
    host.live.follow(db, ["Manager", "Connection", "SSL"], () => this.followManagers());
  }

  listen(address: Address): Listener {
    const { host, spec } = this;
    const peer = `a client of ${spec.title}`;
    const listener = new Listener(address, (socket) =>
      host.live.guard(() => welcome(host, socket, (send) => this.open(send), { peer })),
    );
    this.listeners.push(listener);
    return listener;
  }

  close(): void {
    this.managers.close();
    for (const listener of this.listeners) listener.close();
  }

  /** Nothing is spent on a database, or on its chassis, until a client comes. */
  private open(send: Send, isReadOnly: boolean = false): OvsdbSession {
    this.status?.clientCame();
    this.service ??= new OvsdbService(this.spec.db, this.host.live);
    return new OvsdbSession(this.service, send, isReadOnly, () => this.status?.clientLeft());
  }

  /** These rows exist only while the database's global row refers to them. */
  private followManagers(): void {
    const { db } = this.spec;
    const rowsOf = (table: string): readonly unknown[] => (table in db.schema.tables ? db.rows(table) : []);
    const rows = [...rowsOf("Manager"), ...rowsOf("Connection")] as ManagerRow[];
    for (const { role, target, _source: source } of rows) {
      const message = `Connection ${JSON.stringify(target)}: role has no effect, so its clients may change anything`;
      if (role) this.host.live.reporter.warn({ message, source });
    }
    this.managers.follow(rows, rowsOf("SSL")[0] as SslRow | undefined);
  }
}
