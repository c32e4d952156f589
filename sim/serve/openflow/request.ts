import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Cursor, Parts } from "./wire/bytes.ts";
import type { Dialect } from "./wire/oxm.ts";
import type { MessageType } from "./wire/protocol.ts";

/** A message from a client, past its header. */
export interface Request extends Dialect {
  readonly type: MessageType;
  readonly body: Cursor;
  readonly bridge: Bridge;
  reply(type: MessageType, ...body: Parts[]): void;
}

/** Makes a change that has been decoded. In a bundle, it first notes in `undo` how to take the change back. */
export type Change = (undo?: (() => void)[]) => void;

/** Answers a multipart request with a list of entries, each of which must fit in one message. */
export type Listing = (request: Request) => readonly Parts[];
