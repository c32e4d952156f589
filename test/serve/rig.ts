/** A server in this process, with the means to be its client. */
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { JsonStream } from "../../sim/serve/json-stream.ts";
import { type Address, dial } from "../../sim/serve/net/address.ts";
import { Server, type ServerOptions } from "../../sim/serve/server.ts";
import { parseScenario } from "../../topology/scenario/load.ts";

export const NB = "OVN_Northbound";

export const CLOUD = `
chassis: {hv1: {}, hv2: {}}
switches:
  s:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      b: {ip: 10.0.0.2/24, chassis: hv2}
`;

/** No daemon writes to its northbound database. */
export const NO_NORTHD = "sbctl: init";

export const PLAIN = `
chassis:
  hv1:
    vsctl: |
      add-br br0 -- set Bridge br0 fail_mode=secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
`;

export const FRAME = "0a00000000020a000000000188b5" + "00".repeat(46);

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function until<T>(find: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(5)) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${String(find)}`);
}

/** Runs a program, without keeping this process from serving it. */
export function execute(program: string, words: string[], env: object = {}, input = "") {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((done) => {
    const options = { env: { ...process.env, ...env }, timeout: 60_000, maxBuffer: 1 << 28 };
    const child = execFile(program, words, options, (error, stdout, stderr) =>
      done({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin!.on("error", () => {}).end(input);
  });
}

export class RpcClient {
  /** Notifications and requests from the other end. */
  readonly heard: any[] = [];
  readonly closed: Promise<unknown>;
  readonly socket: Socket;
  private readonly pending = new Map<unknown, (reply: any) => void>();
  private calls = 0;

  constructor(socket: Socket) {
    const stream = new JsonStream();
    this.socket = socket.on("error", () => {});
    this.closed = new Promise((done) => socket.once("close", done));
    socket.on("data", (bytes) => {
      stream.feed(bytes);
      for (let message; (message = stream.next());) {
        if (message.method) this.heard.push(message);
        else this.pending.get(message.id)?.(message);
      }
    });
    onTestFinished(() => void socket.destroy());
  }

  static async to(address: Address): Promise<RpcClient> {
    return new RpcClient(await dial(address));
  }

  request(method: string, params: unknown[], id: unknown = this.calls++): Promise<any> {
    this.socket.write(JSON.stringify({ id, method, params }));
    const cutOff = this.closed.then(() => ({ error: "cut off" }));
    return Promise.race([new Promise((done) => this.pending.set(id, done)), cutOff]);
  }

  async call(method: string, ...params: unknown[]): Promise<any> {
    const { result, error } = await this.request(method, params);
    expect(error ?? null).toBeNull();
    return result;
  }

  async select(database: string, table: string, ...columns: string[]): Promise<any[]> {
    return (await this.call("transact", database, { op: "select", table, where: [], columns }))[0].rows;
  }
}

export async function serve(text: string, options: Partial<ServerOptions> = {}) {
  const folder = options.folder ?? temporaryFolder();
  const warnings: string[] = [];
  const bugs: unknown[] = [];
  const reporter = { warn: ({ message }) => void warnings.push(message), bug: (error) => void bugs.push(error) };
  const server = await Server.start(parseScenario(text, join(folder, "lab.yaml")), { reporter, ...options, folder });
  onTestFinished(() => {
    server.close();
    expect(bugs).toEqual([]);
  });
  const env = Object.fromEntries(server.variables);
  const connect = (socket = "ovnnb_db.sock") => RpcClient.to({ path: join(folder, socket) });
  const attempt = (program: string, words: string[], input?: string) => execute(program, words, env, input);
  let control: RpcClient | undefined;
  const run = async (request: object) => (control ??= await connect("ovnlab.sock")).request("run", [request]);
  return {
    server,
    folder,
    warnings,
    env,
    connect,
    attempt,
    run,
    /** Runs a real tool, which must succeed without a complaint. Words are split at spaces in `line` alone. */
    tool: async (line: string, ...more: string[]): Promise<string> => {
      const [program, ...words] = line.split(" ");
      const { status, stdout, stderr } = await attempt(program, [...words, ...more]);
      expect({ status, stderr }, line).toEqual({ status: 0, stderr: "" });
      return stdout;
    },
    /** Returns the last step's result. */
    steps: async (...steps: object[]): Promise<any> => {
      const { result, error } = await run({ steps });
      expect(error).toBeNull();
      return result.steps.at(-1);
    },
  };
}

export type Rig = Awaited<ReturnType<typeof serve>>;
