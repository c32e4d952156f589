import type { Commands } from "../command.ts";
import { type GenericCall, tableNamed } from "./names.ts";
import { find, get, list, waitUntil } from "./read.ts";
import { add, clear, create, destroy, remove, set } from "./write.ts";

/** Fills a deferred table outside the line's transaction, so that a failing command does not undo the filling. */
function prepare(call: GenericCall): void {
  call.db.untyped.count(tableNamed(call, call.args[0]).name);
}

function catchUp(call: GenericCall): void {
  call.line.context.sync?.();
  prepare(call);
}

/** The commands that work on any table of any database. */
export const genericCommands: Commands<GenericCall["db"]> = {
  list: { usage: "[--if-exists] [--columns=COLUMNS] TABLE [RECORD]...", prepare, run: list },
  find: { usage: "[--columns=COLUMNS] TABLE [CONDITION]...", prepare, run: find },
  get: { usage: "[--if-exists] [--id=@NAME] TABLE RECORD [COLUMN[:KEY]]...", prepare, run: get },
  set: { usage: "[--if-exists] TABLE RECORD COLUMN[:KEY]=VALUE...", prepare, run: set },
  add: { usage: "[--if-exists] TABLE RECORD COLUMN VALUE...", prepare, run: add },
  remove: { usage: "[--if-exists] TABLE RECORD COLUMN VALUE...", prepare, run: remove },
  clear: { usage: "[--if-exists] TABLE RECORD COLUMN...", prepare, run: clear },
  create: { usage: "[--id=@NAME] TABLE COLUMN[:KEY]=VALUE...", prepare, run: create },
  destroy: { usage: "[--if-exists] [--all] TABLE [RECORD]...", prepare, run: destroy },
  "wait-until": { usage: "TABLE RECORD [CONDITION]...", prepare: catchUp, run: waitUntil },
  comment: { usage: "[WORD]...", run: () => undefined },
};
