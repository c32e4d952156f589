import { refuseTogether } from "../arguments.ts";
import { byName, uuidAndName } from "../listing.ts";
import { deleteRow, type NbCall, type NbCommands, refuseRepeat } from "./lookup.ts";

export type DatapathTable = "Logical_Switch" | "Logical_Router";

function addDatapath(call: NbCall, table: DatapathTable): void {
  const name = call.args.at(0);
  refuseTogether(call, "--may-exist", "--add-duplicate");
  if (name === undefined) {
    if (call.has("--may-exist") || call.has("--add-duplicate")) throw call.error("this option needs a name");
  } else if (!call.has("--add-duplicate") && call.db.find(table, "name", name)) {
    return refuseRepeat(call, `"${name}" already exists`, name);
  }
  call.db.insert(table, { name });
}

function commandsFor(prefix: string, table: DatapathTable, noun: string): NbCommands {
  return {
    [`${prefix}-add`]: { usage: `[--may-exist] [--add-duplicate] [${noun}]`, run: (call) => addDatapath(call, table) },
    [`${prefix}-del`]: { usage: `[--if-exists] ${noun}`, run: (call) => deleteRow(call, table) },
    [`${prefix}-list`]: { usage: "", run: (call) => call.printAll(byName(call.db.rows(table)).map(uuidAndName)) },
  };
}

export const datapathCommands: NbCommands = {
  ...commandsFor("ls", "Logical_Switch", "SWITCH"),
  ...commandsFor("lr", "Logical_Router", "ROUTER"),
};
