import type { VswitchDb } from "../../ovsdb/schemas/vswitch.ts";
import type { Invocation, Tool } from "../command.ts";
import type { CommandContext } from "../context.ts";
import { runTool } from "../tool.ts";
import { bridgeCommands } from "./bridge-commands.ts";
import { rootOf } from "./bridge-view.ts";
import { portCommands } from "./port-commands.ts";
import { remoteCommands } from "./remote-commands.ts";
import { show } from "./show.ts";

/** A line that changes something asks the switch to confirm it, by copying next_cfg to cur_cfg. */
function requestConfirmation({ db, options }: Invocation<VswitchDb>): void {
  if (db.dirty && !options.has("--no-wait")) db.update(rootOf(db), { next_cfg: rootOf(db).next_cfg + 1 });
}

const vsctl: Tool<VswitchDb> = {
  name: "vsctl",
  commands: [
    { init: { usage: "", run: ({ db }) => void rootOf(db) }, show: { usage: "", run: show } },
    bridgeCommands,
    portCommands,
    remoteCommands,
  ],
  recordNames: {
    Controller: [{ column: "name", via: { table: "Bridge", reference: "controller" } }],
    NetFlow: [{ column: "name", via: { table: "Bridge", reference: "netflow" } }],
    sFlow: [{ column: "name", via: { table: "Bridge", reference: "sflow" } }],
    IPFIX: [{ column: "name", via: { table: "Bridge", reference: "ipfix" } }],
    AutoAttach: [{ column: "name", via: { table: "Bridge", reference: "auto_attach" } }],
    QoS: [{ column: "name", via: { table: "Port", reference: "qos" } }],
  },
  finish: requestConfirmation,
};

export function runVsctl(db: VswitchDb, words: readonly string[], context: CommandContext): string {
  return runTool(vsctl, db, words, context);
}
