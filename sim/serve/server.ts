/** Puts a lab's sockets in a folder, and takes them away again. */
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { Lab } from "../lab/lab.ts";
import { ControlSession } from "./control.ts";
import { forClients, warnOfIdleNorthbound } from "./daemons.ts";
import { DatabaseServer, type DatabaseSpec } from "./database-server.ts";
import { CONTROL_SOCKET, Folders, isFileName } from "./folders.ts";
import { type Host, welcome } from "./host.ts";
import { DEFAULT_STALL_MILLISECONDS } from "./limits.ts";
import { LiveLab, type Reporter } from "./live-lab.ts";
import { formatAddress } from "./net/address.ts";
import { Listener } from "./net/listener.ts";
import { keepDatabases } from "./save/save.ts";
import { ServedChassis } from "./served-chassis.ts";

const TICK_MILLISECONDS = 50;
/** What the switch and northd say of the settings that only a server carries out. */
const ONLY_WHEN_SERVED = 'only under "ovnlab serve"';

export interface ServerOptions {
  readonly folder: string;
  readonly reporter: Reporter;
  /** The northbound database's address. The southbound one has the next port, unless the system is to choose. */
  readonly tcp?: { readonly host: string; readonly port: number } | undefined;
  readonly allowsRemote?: boolean | undefined;
  readonly saves?: boolean | undefined;
  readonly followsRealTime?: boolean | undefined;
  readonly stallMilliseconds?: number | undefined;
}

interface Placed extends DatabaseSpec {
  readonly socket: string;
  readonly file: string;
  /** For the two central databases: the variable that tells clients of it. */
  readonly variable?: string;
}

export class Server {
  /** What clients need in their environment. */
  readonly variables: Map<string, string> = new Map();
  /** Resolves when the server has closed, to the error that closed it if one did. */
  readonly closed: Promise<unknown>;
  private readonly host: Host;
  private readonly options: ServerOptions;
  private readonly folders = new Folders();
  private readonly parts: { close(): void }[] = [];
  private finish: (error: unknown) => void = () => {};

  static async start(scenario: Scenario, options: ServerOptions): Promise<Server> {
    const server = new Server(forClients(scenario), options);
    try {
      await server.open();
    } catch (error) {
      server.close();
      throw error;
    }
    return server;
  }

  private constructor(scenario: Scenario, options: ServerOptions) {
    const { folder, reporter, allowsRemote = false, stallMilliseconds = DEFAULT_STALL_MILLISECONDS } = options;
    const lab = Lab.build(scenario, {
      keepTraces: true,
      warn(warning) {
        if (!`${warning.message} ${warning.hint}`.includes(ONLY_WHEN_SERVED)) reporter.warn(warning);
      },
    });
    const reach = { root: resolve(folder), isUnlimited: allowsRemote };
    this.options = options;
    this.host = { live: new LiveLab(lab, reporter), reach, home: resolve(dirname(scenario.file)), stallMilliseconds };
    this.closed = new Promise((done) => (this.finish = done));
  }

  close(error?: unknown): void {
    this.host.live.stop();
    for (const part of this.parts.splice(0).reverse()) part.close();
    this.folders.removeEmpty();
    this.finish(error);
  }

  private async open(): Promise<void> {
    const { host, options, variables } = this;
    const { live, reach } = host;
    const databases = this.databases();
    await this.claimFolder();
    for (const { folder } of databases) this.folders.make(folder);
    if (options.saves) keepDatabases(databases, live, (error) => this.close(error));
    else if (databases.some(({ file }) => existsSync(file))) {
      live.reporter.warn({ message: `the databases saved in ${options.folder} are not used`, hint: "Give --save." });
    }
    const machines = [...live.network.chassis.values()].map((chassis) => new ServedChassis(host, chassis));
    const servers = databases.map((spec) => new DatabaseServer(host, spec));
    this.parts.push(...machines, ...servers);
    live.settle();
    await Promise.all(machines.map((machine) => machine.whenReady()));
    // The northbound socket comes last, so that whoever waits for it finds all the others.
    for (const [index, { folder, socket, variable }] of [...databases.entries()].reverse()) {
      const { tcp } = options;
      const remote = variable && tcp && servers[index].listen({ ...tcp, port: tcp.port && tcp.port + index });
      if (remote) await remote.ready;
      const local = servers[index].listen({ path: join(folder, socket) });
      await local.ready;
      if (variable) variables.set(variable, formatAddress((remote || local).address));
    }
    variables.set("OVN_RUNDIR", reach.root);
    for (const name of [...live.network.chassis.keys()].slice(0, 1))
      variables.set("OVS_RUNDIR", join(reach.root, name));
    warnOfIdleNorthbound(live);
    if (options.followsRealTime) this.followRealTime();
  }

  private databases(): Placed[] {
    const { live, reach } = this.host;
    const { nb, sb, chassis, vteps } = live.network;
    const central = (short: string, title: string, db: Placed["db"]): Placed => ({
      title: `the ${title} database`,
      db,
      folder: reach.root,
      socket: `ovn${short}_db.sock`,
      file: join(reach.root, `ovn${short}_db.db`),
      variable: `OVN_${short.toUpperCase()}_DB`,
    });
    const machines = [...chassis, ...vteps].map(([name, { db }]): Placed => {
      if (!isFileName(name))
        throw new InputError(`${JSON.stringify(name)} cannot be served, as no folder can have its name`);
      const folder = join(reach.root, name);
      return {
        title: `${name}'s database`,
        db: db.untyped,
        folder,
        socket: "db.sock",
        file: join(folder, "conf.db"),
        chassis: chassis.get(name),
      };
    });
    return [central("nb", "northbound", nb.untyped), central("sb", "southbound", sb.untyped), ...machines];
  }

  /** Whoever holds the control socket holds the folder, and the files in it. */
  private async claimFolder(): Promise<void> {
    const { host } = this;
    this.folders.make(host.reach.root);
    const listener = new Listener({ path: join(host.reach.root, CONTROL_SOCKET) }, (socket) =>
      welcome(host, socket, (send) => new ControlSession(host.live, send), { peer: `a client of ${CONTROL_SOCKET}` }),
    );
    this.parts.push(listener);
    await listener.ready;
  }

  private followRealTime(): void {
    const { live } = this.host;
    let last = Math.floor(performance.now());
    const timer = setInterval(() => {
      const elapsed = Math.floor(performance.now()) - last;
      last += elapsed;
      live.guard(() => live.settle(elapsed));
    }, TICK_MILLISECONDS);
    this.parts.push({ close: () => clearInterval(timer) });
  }
}
