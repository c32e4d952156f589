/** Keeps a remote running for each of some rows, and their status columns current. */
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import type { AnyRow, Datum, UntypedRow } from "../../../topology/ovsdb/row.ts";
import { DEFAULT_PROBE } from "../../vswitchd/fail-mode.ts";
import { type Host, welcome } from "../host.ts";
import type { Audience } from "../live-lab.ts";
import type { Send, Session } from "../net/link.ts";
import { Remote } from "./remote.ts";
import { Security, type SslRow } from "./security.ts";
import { ALLOW_REMOTE_HINT, parseTarget, type Target } from "./target.ts";

const DEFAULT_MAX_BACKOFF = 8000;
const SHORTEST_PROBE = 1000;
const TICK_MILLISECONDS = 1000;
/** Ages are brought up to date this often, so that they do not wake every monitor each second. */
const AGE_MILLISECONDS = 5000;

export interface RemoteRow extends AnyRow {
  readonly target: string;
  readonly max_backoff: number | undefined;
  readonly inactivity_probe: number | undefined;
}

/** What differs between OVSDB's remotes and OpenFlow's. */
export interface RemoteKind<Row extends RemoteRow, Protocol extends Session> {
  readonly defaultPort: number;
  /** The other columns whose change starts the remote afresh. */
  readonly settings: readonly (keyof Row)[];
  open(row: Row, send: Send): Protocol;
  /** More keys for `status`, and values for other columns. */
  report(
    row: Row,
    sessions: readonly Protocol[],
  ): { status: Record<string, string | number | undefined>; columns?: Record<string, Datum> };
}

/** Open vSwitch probes no Unix socket unless it is asked to. */
export function probeInterval({ inactivity_probe: given, target }: RemoteRow): number {
  const interval = given ?? (/^p?unix:/.test(target) ? 0 : DEFAULT_PROBE);
  return interval > 0 ? Math.max(interval, SHORTEST_PROBE) : 0;
}

export class RemoteRows<Row extends RemoteRow, Protocol extends Session> implements Audience {
  private readonly host: Host;
  private readonly db: UntypedDatabase;
  private readonly folder: string;
  private readonly kind: RemoteKind<Row, Protocol>;
  private readonly running = new Map<Row, { readonly signature: string; readonly remote: Remote<Protocol> }>();
  private ticker: NodeJS.Timeout | undefined;
  private now = 0;

  /** A relative socket path starts in `folder`. */
  constructor(host: Host, db: UntypedDatabase, folder: string, kind: RemoteKind<Row, Protocol>) {
    this.host = host;
    this.db = db;
    this.folder = folder;
    this.kind = kind;
  }

  follow(rows: readonly Row[], ssl: SslRow | undefined): void {
    const { running, host } = this;
    const signatures = new Map(rows.map((row) => [row, this.signatureOf(row, ssl)]));
    for (const [row, { signature, remote }] of running) {
      if (signatures.get(row) === signature) continue;
      remote.close();
      running.delete(row);
    }
    for (const [row, signature] of signatures) {
      if (!running.has(row)) running.set(row, { signature, remote: this.start(row, ssl) });
    }
    if (running.size > 0) {
      host.live.audiences.add(this);
      this.ticker ??= setInterval(() => host.live.settleSoon(), TICK_MILLISECONDS);
    } else {
      host.live.audiences.delete(this);
      clearInterval(this.ticker);
      this.ticker = undefined;
    }
  }

  close(): void {
    this.follow([], undefined);
  }

  refresh(): void {
    if (performance.now() - this.now >= AGE_MILLISECONDS) this.now = performance.now();
    for (const [row, { remote }] of this.running) {
      if (row._deleted) continue;
      const sessions = [...remote.links].map(({ session }) => session);
      const report = this.kind.report(row, sessions);
      const entries = Object.entries({ ...remote.status(this.now), ...report.status });
      const status = new Map(entries.flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])));
      this.db.update(row as AnyRow as UntypedRow, { is_connected: sessions.length > 0, status, ...report.columns });
    }
  }

  publish(): void {}

  private signatureOf(row: Row, ssl: SslRow | undefined): string {
    const settings = [row.target, row.max_backoff, row.inactivity_probe, ...this.kind.settings.map((key) => row[key])];
    const files = ssl && [ssl.private_key, ssl.certificate, ssl.ca_cert, ssl.bootstrap_ca_cert];
    return JSON.stringify([settings, /^p?ssl:/.test(row.target) && [files, ssl?.ssl_protocols, ssl?.ssl_ciphers]]);
  }

  private start(row: Row, ssl: SslRow | undefined): Remote<Protocol> {
    const { host, kind } = this;
    const name = `${row._table} ${JSON.stringify(row.target)}`;
    const warn = (text: string, hint?: string): void =>
      host.live.reporter.warn({ message: `${name} ${text}`, hint, source: row._source });
    const target = (): Target => {
      const parsed = parseTarget(row.target, kind.defaultPort, this.folder, host.reach);
      if (parsed.isNarrowed) warn("listens on loopback, and not on every address", ALLOW_REMOTE_HINT);
      return parsed;
    };
    const peer = { peer: `the peer of ${name}`, probeMilliseconds: probeInterval(row) };
    return new Remote({
      maxBackoff: row.max_backoff ?? DEFAULT_MAX_BACKOFF,
      patience: host.stallMilliseconds,
      target,
      security: () => new Security(ssl, host.home, host.reach),
      link: (socket, onClose) => welcome(host, socket, (send) => kind.open(row, send), { ...peer, onClose }),
      failed: ({ message, hint }) => warn(`has no effect: ${message}`, hint),
      statusChanged: () => host.live.settleSoon(),
    });
  }
}
