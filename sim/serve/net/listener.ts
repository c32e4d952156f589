import { once } from "node:events";
import { lstatSync, unlinkSync } from "node:fs";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { InputError } from "../../../datapath/base/errors.ts";
import { MAX_CLIENTS_PER_SOCKET } from "../limits.ts";
import { type Address, describeError, dial, formatAddress } from "./address.ts";
import { type SocketName, socketName } from "./socket-path.ts";

/** Leaves only the owner's right to read and write. */
const PRIVATE_UMASK = 0o177;

/** A socket that clients connect to. A Unix one is private to the user from its first instant. */
export class Listener {
  /** Fails with an `InputError`. */
  readonly ready: Promise<void>;
  private readonly wanted: Address;
  private readonly server: Server;
  private readonly clients = new Set<Socket>();
  private name: SocketName | undefined;
  private isClosed = false;

  /** Where nothing is in the way, a Unix socket exists by the time that this returns. */
  constructor(address: Address, accept: (socket: Socket) => void) {
    this.wanted = address;
    this.server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
      this.clients.add(socket.once("close", () => this.clients.delete(socket)));
      accept(socket);
    });
    this.server.maxConnections = MAX_CLIENTS_PER_SOCKET;
    // A connection that cannot be accepted, as when descriptors run out, concerns that client alone.
    this.server.on("error", () => {});
    this.ready = this.start();
  }

  /** With the port that the system chose, if it was asked to. */
  get address(): Address {
    const { wanted } = this;
    return "path" in wanted ? wanted : { ...wanted, port: (this.server.address() as AddressInfo | null)?.port ?? 0 };
  }

  /** Also removes the socket's file, and ends its connections. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.server.close();
    this.name?.release();
    for (const socket of this.clients) socket.destroy();
  }

  private async start(): Promise<void> {
    const { wanted } = this;
    try {
      if ("path" in wanted) {
        this.name = socketName(wanted.path);
        const isThere = process.platform !== "win32" && lstatSync(wanted.path, { throwIfNoEntry: false })?.isSocket();
        if (isThere && (await isAbandoned(wanted)) && !this.isClosed) unlinkSync(wanted.path);
      }
      if (this.isClosed) return;
      this.bind();
      await Promise.race([once(this.server, "listening"), once(this.server, "close")]);
    } catch (error) {
      this.close();
      if (error instanceof InputError) throw error;
      const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
      throw new InputError(`cannot listen on ${formatAddress(wanted)}: ${describeError(error)}`, {
        hint: isTaken ? "Another server, or another file, is in the way." : undefined,
      });
    }
  }

  private bind(): void {
    if (!this.name) return void this.server.listen(this.wanted);
    const umask = process.umask(PRIVATE_UMASK);
    try {
      this.server.listen(this.name.name);
    } finally {
      process.umask(umask);
    }
  }
}

/** Whether the server that made a socket has died. */
async function isAbandoned(address: Address): Promise<boolean> {
  try {
    (await dial(address)).destroy();
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ECONNREFUSED";
  }
}
