/** JSON-RPC 1.0 on a stream, as RFC 7047 uses it. */
import { isObject, type JsonObject } from "../../topology/ovsdb/files/json.ts";
import { JsonStream } from "./json-stream.ts";
import { ProtocolError, type Send, type Session } from "./net/link.ts";

/** A failure that the client is told of. `kind` is one of the fixed strings that clients test for. */
export class RpcError extends Error {
  readonly kind: string;
  private readonly extras: JsonObject;

  constructor(kind: string, details: string = "", extras: JsonObject = {}) {
    super(details);
    this.kind = kind;
    this.extras = extras;
  }

  toJSON(): JsonObject {
    return { error: this.kind, details: this.message || undefined, ...this.extras };
  }
}

const LONGEST_QUOTATION = 200;

export function quoted(json: unknown): string {
  const text = JSON.stringify(json) ?? "nothing";
  return text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION).replace(/\p{Cs}$/u, "")}...` : text;
}

export function syntaxError(details: string, json: unknown): RpcError {
  return new RpcError("syntax error", details, { syntax: quoted(json) });
}

export function arrayOf(json: unknown, what: string): readonly unknown[] {
  if (Array.isArray(json)) return json;
  throw syntaxError(`${what} must be an array`, json);
}

export function stringOf(json: unknown, what: string): string {
  if (typeof json === "string") return json;
  throw syntaxError(`${what} must be a string`, json);
}

export function booleanOf(json: unknown, what: string): boolean {
  if (typeof json === "boolean") return json;
  throw syntaxError(`${what} must be true or false`, json);
}

/** With `members`, it may have no others. */
export function objectOf(json: unknown, what: string, members?: readonly string[]): JsonObject {
  if (!isObject(json)) throw syntaxError(`${what} must be an object`, json);
  const stranger = members && Object.keys(json).find((key) => !members.includes(key));
  if (stranger !== undefined) throw syntaxError(`${what} cannot have a member ${quoted(stranger)}`, json);
  return json;
}

/** What a method returns when it will call `reply` itself. */
export const LATER: unique symbol = Symbol("later");

/** One that returns nothing is answered with an empty object. */
export type Method = (params: readonly unknown[], id: unknown) => unknown;

export abstract class RpcSession implements Session {
  protected abstract readonly methods: ReadonlyMap<string, Method>;
  private readonly stream = new JsonStream();
  private readonly send: Send;

  constructor(send: Send) {
    this.send = send;
  }

  get isMidMessage(): boolean {
    return this.stream.isMidMessage;
  }

  feed(bytes: Buffer): void {
    this.stream.feed(bytes);
  }

  step(): boolean {
    const message = this.stream.next();
    if (!message) return false;
    const { method, params, id = null } = message;
    // The only replies that a server gets are to its probes.
    if (method === undefined && ("result" in message || "error" in message)) return true;
    if (typeof method !== "string" || !(Array.isArray(params) || params === null)) {
      throw new ProtocolError('it sent a message without a "method" and an array of "params"');
    }
    const handler = method === "echo" ? () => params : this.methods.get(method);
    if (handler) this.answer(id, () => handler(params ?? [], id));
    else this.reply(id, null, "unknown method");
    return true;
  }

  probe(): void {
    this.send(JSON.stringify({ id: "echo", method: "echo", params: [] }));
  }

  close(): void {}

  notify(method: string, params: readonly unknown[]): void {
    this.send(JSON.stringify({ id: null, method, params }));
  }

  protected answer(id: unknown, work: () => unknown): void {
    try {
      const result = work();
      if (result !== LATER) this.reply(id, result ?? {}, null);
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      this.reply(id, null, error);
    }
  }

  protected reply(id: unknown, result: unknown, error: unknown): void {
    if (id !== null) this.send(JSON.stringify({ id, result, error }));
  }
}
