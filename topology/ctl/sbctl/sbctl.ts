import type { SouthboundDb } from "../../ovsdb/schemas/southbound.ts";
import type { Commands, RecordName, Tool } from "../command.ts";
import type { CommandContext } from "../context.ts";
import { globalRow, remoteCommands, sslCommands } from "../remotes.ts";
import { runTool } from "../tool.ts";
import { chassisCommands } from "./chassis.ts";
import { flowCommands } from "./flows.ts";

const generalCommands: Commands<SouthboundDb> = {
  init: { usage: "", run: (call) => void globalRow(call, "SB_Global") },
};

function byExternalId(...keys: string[]): RecordName[] {
  return keys.map((key) => ({ column: "external_ids", key }));
}

const sbctl: Tool<SouthboundDb> = {
  name: "sbctl",
  commands: [
    generalCommands,
    chassisCommands,
    flowCommands,
    remoteCommands({ global: "SB_Global", column: "connections", table: "Connection" }),
    sslCommands("SB_Global"),
  ],
  retiredTables: new Map([
    ["pipeline", "Its successor is Logical_Flow."],
    ["bindings", "Its successor is Port_Binding."],
    ["gateway", "Its successor is Port_Binding, with the type vtep, l2gateway or localnet."],
  ]),
  recordNames: {
    Datapath_Binding: byExternalId("name", "name2", "logical-switch", "logical-router"),
    Port_Binding: byExternalId("name"),
    MAC_Binding: [{ column: "logical_port" }],
  },
};

/** Runs one line of ovn-sbctl(8), and returns what it prints. */
export function runSbctl(db: SouthboundDb, words: readonly string[], context: CommandContext): string {
  return runTool(sbctl, db, words, context);
}
