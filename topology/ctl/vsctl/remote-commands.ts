/** Controllers, managers and SSL. */
import type { VswitchDb } from "../../ovsdb/schemas/vswitch.ts";
import { readInteger } from "../arguments.ts";
import type { Commands } from "../command.ts";
import { sslCommands } from "../remotes.ts";
import { realBridge } from "./bridge-commands.ts";
import { getBridge, rootOf, type VsctlCall } from "./bridge-view.ts";

function printTargets(call: VsctlCall, rows: readonly { readonly target: string }[]): void {
  call.printAll(rows.map(({ target }) => target).sort());
}

function remotes(
  call: VsctlCall,
  targets: readonly string[],
): { target: string; inactivity_probe: number | undefined }[] {
  const text = call.option("--inactivity-probe");
  const probe = text === undefined ? undefined : readInteger(call, "the probe interval", text, 0, 2 ** 31 - 1);
  return Array.from(new Set(targets), (target) => ({ target, inactivity_probe: probe }));
}

function setControllers(call: VsctlCall): void {
  const controller = remotes(call, call.args.slice(1)).map((values) => call.db.insert("Controller", values));
  call.db.update(realBridge(call), { controller });
}

function setManagers(call: VsctlCall): void {
  const { db } = call;
  db.update(rootOf(db), { manager_options: remotes(call, call.args).map((values) => db.insert("Manager", values)) });
}

/** Unlike OVN's, this schema has no protocols or ciphers. */
function setSsl(call: VsctlCall): void {
  const { db } = call;
  const [private_key, certificate, ca_cert] = call.args;
  const ssl = db.insert("SSL", { private_key, certificate, ca_cert, bootstrap_ca_cert: call.has("--bootstrap") });
  db.update(rootOf(db), { ssl });
}

export const remoteCommands: Commands<VswitchDb> = {
  "get-controller": { usage: "BRIDGE", run: (call) => printTargets(call, getBridge(call).row.controller) },
  "del-controller": { usage: "BRIDGE", run: setControllers },
  "set-controller": { usage: "[--inactivity-probe=MSECS] BRIDGE [TARGET]...", run: setControllers },
  "get-manager": { usage: "", run: (call) => printTargets(call, rootOf(call.db).manager_options) },
  "del-manager": { usage: "", run: setManagers },
  "set-manager": { usage: "[--inactivity-probe=MSECS] TARGET...", run: setManagers },
  ...sslCommands("Open_vSwitch"),
  "set-ssl": { usage: "[--bootstrap] PRIVATE-KEY CERTIFICATE CA-CERT", run: setSsl },
};
