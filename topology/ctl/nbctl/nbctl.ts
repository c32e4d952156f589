import { InputError } from "../../../datapath/base/errors.ts";
import type { NorthboundDb } from "../../ovsdb/schemas/northbound.ts";
import type { Invocation, RecordName, Tool } from "../command.ts";
import type { CommandContext } from "../context.ts";
import { globalRow, remoteCommands, sslCommands } from "../remotes.ts";
import { runTool } from "../tool.ts";
import { aclCommands } from "./acls.ts";
import { datapathCommands } from "./datapaths.ts";
import { dhcpCommands } from "./dhcp.ts";
import { haChassisCommands } from "./ha-chassis.ts";
import { loadBalancerCommands } from "./load-balancers.ts";
import type { NbCommands } from "./lookup.ts";
import { macBindingCommands } from "./mac-bindings.ts";
import { meterCommands } from "./meters.ts";
import { mirrorCommands } from "./mirrors.ts";
import { natCommands } from "./nat.ts";
import { policyCommands } from "./policies.ts";
import { portGroupCommands } from "./port-groups.ts";
import { qosCommands } from "./qos.ts";
import { routerPortCommands } from "./router-ports.ts";
import { routeCommands } from "./routes.ts";
import { show } from "./show.ts";
import { switchPortCommands } from "./switch-ports.ts";

type Line = Invocation<NorthboundDb>;

const generalCommands: NbCommands = {
  init: { usage: "", run: (call) => void globalRow(call, "NB_Global") },
  show: { usage: "[SWITCH|ROUTER]", run: show },
  // Its work is done by `requestSync`.
  sync: { usage: "", run: () => undefined },
};

/** What the line waits for: `sb`, `hv` or nothing. */
function awaited({ options }: Line): string | undefined {
  const wait = options.get("--wait");
  if (wait === undefined || wait === "none" || options.has("--no-wait")) return undefined;
  if (wait === "sb" || wait === "hv") return wait;
  throw new InputError(`--wait must be none, sb or hv, not ${JSON.stringify(wait)}`);
}

/** A waiting line raises nb_cfg if it changed something, or if it has `sync`. */
function requestSync(line: Line): void {
  const { db, calls } = line;
  if (!awaited(line) || !(db.dirty || calls.some((call) => call.name === "sync"))) return;
  const global = db.first("NB_Global") ?? db.insert("NB_Global", {});
  db.update(global, { nb_cfg: global.nb_cfg + 1 });
}

function awaitSync(line: Line): string {
  const wait = awaited(line);
  if (!wait) return "";
  line.context.sync?.();
  if (!line.options.has("--print-wait-time")) return "";
  // The lab's clock stands still while the control plane works.
  const stages = ["ovn-northd delay before processing:\t", "ovn-northd completion:\t\t\t"];
  if (wait === "hv") stages.push("ovn-controller(s) completion:\t\t");
  const times = stages.map((stage) => `\t${stage}0ms\n`).join("");
  return `Time spent on processing nb_cfg ${line.db.first("NB_Global")?.nb_cfg}:\n${times}`;
}

const byPort = { table: "Logical_Switch_Port", reference: "dhcpv4_options" };

function neutronName(kind: string): RecordName {
  return { column: "external_ids", key: `neutron:${kind}_name` };
}

const nbctl: Tool<NorthboundDb> = {
  name: "nbctl",
  options: "[--wait=none|sb|hv] [--print-wait-time]",
  commands: [
    generalCommands,
    datapathCommands,
    switchPortCommands,
    routerPortCommands,
    aclCommands,
    qosCommands,
    meterCommands,
    routeCommands,
    policyCommands,
    natCommands,
    loadBalancerCommands,
    dhcpCommands,
    portGroupCommands,
    haChassisCommands,
    mirrorCommands,
    macBindingCommands,
    remoteCommands({ global: "NB_Global", column: "connections", table: "Connection" }),
    sslCommands("NB_Global"),
  ],
  recordNames: {
    Logical_Switch: [neutronName("network")],
    Logical_Switch_Port: [neutronName("port")],
    Logical_Router: [neutronName("router")],
    DHCP_Options: [
      { column: "name", via: byPort },
      { ...neutronName("port"), via: byPort },
    ],
  },
  finish: requestSync,
  committed: awaitSync,
};

/** Runs one line of ovn-nbctl(8), and returns what it prints. */
export function runNbctl(db: NorthboundDb, words: readonly string[], context: CommandContext): string {
  return runTool(nbctl, db, words, context);
}
