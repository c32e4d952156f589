import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { InputError } from "../../../datapath/base/errors.ts";

interface Reply {
  readonly result?: unknown;
  readonly error?: unknown;
}

const CLOSED: Reply = { error: "closed" };

export class Disconnection extends InputError {}

/** A JSON-RPC client for a daemon's control socket or a database. It makes one call at a time, and monitors nothing. */
export class Rpc {
  private readonly socket: Socket;
  private received = "";
  private answer: ((reply: Reply) => void) | undefined;

  static async connect(path: string): Promise<Rpc> {
    const socket = connect(path);
    await once(socket, "connect");
    return new Rpc(socket);
  }

  private constructor(socket: Socket) {
    this.socket = socket.setEncoding("utf8");
    socket.on("data", (text: string) => this.receive(text));
    socket.on("error", () => socket.destroy());
    socket.on("close", () => this.answer?.(CLOSED));
  }

  async call<Result = string>(method: string, params: readonly unknown[] = []): Promise<Result> {
    const reply = await new Promise<Reply>((resolve) => {
      if (this.socket.destroyed) return resolve(CLOSED);
      this.answer = resolve;
      this.socket.write(JSON.stringify({ id: 0, method, params }));
    });
    if (reply === CLOSED) throw new Disconnection("a real daemon closed its socket");
    const { result, error } = reply;
    if (error) throw refusal(typeof error === "string" ? error : JSON.stringify(error));
    return result as Result;
  }

  async transact(database: string, operations: readonly object[]): Promise<Record<string, unknown>[]> {
    const results = await this.call<Record<string, unknown>[]>("transact", [database, ...operations]);
    const failed = results.find((result) => result?.error);
    if (failed) throw refusal(String(failed.details ?? failed.error));
    return results;
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(text: string): void {
    this.received += text;
    if (!text.endsWith("}")) return;
    let reply: Reply;
    try {
      reply = JSON.parse(this.received) as Reply;
    } catch {
      return;
    }
    this.received = "";
    this.answer?.(reply);
  }
}

export function refusal(text: string): InputError {
  return new InputError(`real OVN answers: ${text.trim()}`);
}
