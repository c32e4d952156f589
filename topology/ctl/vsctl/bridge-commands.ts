import type { VswitchDb } from "../../ovsdb/schemas/vswitch.ts";
import { addPort } from "../../ovsdb/vswitch-ports.ts";
import { readChoice, readInteger } from "../arguments.ts";
import type { Commands } from "../command.ts";
import { pairLines } from "../listing.ts";
import {
  allBridges,
  type BridgeView,
  checkNameIsFree,
  fakeBridges,
  findBridge,
  getBridge,
  portsOf,
  removePort,
  rootOf,
  type VsctlCall,
} from "./bridge-view.ts";

function addBridge(call: VsctlCall): void {
  const { db } = call;
  const [name, parentName, vlanText] = call.args;
  if (call.args.length === 2) throw call.error("a fake bridge needs a VLAN after its parent", parentName);
  const vlan = vlanText === undefined ? undefined : readInteger(call, "the VLAN", vlanText, 0, 4095);
  const existing = call.has("--may-exist") ? findBridge(db, name) : undefined;
  if (existing) {
    const { fake, row } = existing;
    if (fake?.tag === vlan && (!fake || row.name === parentName)) return;
    throw call.error(`${name} exists, but is ${fake ? `VLAN ${fake.tag} of ${row.name}` : "not a fake bridge"}`, name);
  }
  checkNameIsFree(call, name);
  if (vlan !== undefined) return addFakeBridge(call, name, getBridge(call, parentName), vlan);
  const bridge = db.insert("Bridge", { name });
  addPort(db, bridge, name, { type: "internal" });
  db.add(rootOf(db), "bridges", bridge);
}

function addFakeBridge(call: VsctlCall, name: string, parent: BridgeView, tag: number): void {
  const { db } = call;
  if (parent.fake) throw call.error("a fake bridge cannot be the parent of another", parent.name);
  const twin = fakeBridges(db, parent.row).find(({ fake }) => fake?.tag === tag);
  if (twin) throw call.error(`${twin.name} is already the fake bridge for VLAN ${tag} of ${parent.name}`, name);
  const interfaces = [db.insert("Interface", { name, type: "internal" })];
  db.add(parent.row, "ports", db.insert("Port", { name, interfaces, fake_bridge: true, tag }));
}

function deleteBridge(call: VsctlCall): void {
  const { db } = call;
  if (call.has("--if-exists") && !findBridge(db, call.args[0])) return;
  const bridge = getBridge(call);
  const { row, fake } = bridge;
  for (const port of fake ? portsOf(db, bridge) : [...row.ports]) removePort(db, row, port);
  if (fake) return;
  for (const collector of db.referrers(row, "Flow_Sample_Collector_Set", "bridge")) db.delete(collector);
  db.remove(rootOf(db), "bridges", row);
  db.delete(row);
}

function listBridges(call: VsctlCall): void {
  const shown = allBridges(call.db).filter(
    ({ fake }) => call.has("--real") === call.has("--fake") || call.has(fake ? "--fake" : "--real"),
  );
  call.printAll(shown.map(({ name }) => name).sort());
}

/** A fake bridge keeps its IDs in its port, under this prefix. */
const FAKE_PREFIX = "fake-bridge-";

function setExternalId(call: VsctlCall): void {
  const { row, fake } = getBridge(call);
  const [, key, value] = call.args;
  if (fake) call.db.setKey(fake, "external_ids", FAKE_PREFIX + key, value);
  else call.db.setKey(row, "external_ids", key, value);
}

function getExternalId(call: VsctlCall): void {
  const { row, fake } = getBridge(call);
  const prefix = fake ? FAKE_PREFIX : "";
  const pairs = [...(fake ?? row).external_ids].filter(([key]) => key.startsWith(prefix));
  const ids = new Map(pairs.map(([key, value]) => [key.slice(prefix.length), value]));
  if (call.args.length === 1) return call.printAll(pairLines(ids));
  const value = ids.get(call.args[1]);
  if (value !== undefined) call.print(value);
}

export function realBridge(call: VsctlCall): BridgeView["row"] {
  const { row, fake, name } = getBridge(call);
  if (fake) throw call.error(`${name} is a fake bridge`, name, `Use its parent, ${row.name}.`);
  return row;
}

function readMapping(call: VsctlCall): [isid: number, vlan: number] {
  return [
    readInteger(call, "the I-SID", call.args[1], 0, 0xff_ffff),
    readInteger(call, "the VLAN", call.args[2], 0, 4095),
  ];
}

function addMapping(call: VsctlCall): void {
  const { db } = call;
  const { row } = getBridge(call);
  const auto_attach = row.auto_attach ?? db.insert("AutoAttach", {});
  db.update(row, { auto_attach });
  db.setKey(auto_attach, "mappings", ...readMapping(call));
}

function deleteMapping(call: VsctlCall): void {
  const { auto_attach } = getBridge(call).row;
  const [isid, vlan] = readMapping(call);
  if (auto_attach?.mappings.get(isid) === vlan) call.db.setKey(auto_attach, "mappings", isid, undefined);
}

function listMappings(call: VsctlCall): void {
  const mappings = [...(getBridge(call).row.auto_attach?.mappings ?? [])];
  call.printAll(mappings.sort(([a], [b]) => a - b).map((mapping) => mapping.join(" ")));
}

export const bridgeCommands: Commands<VswitchDb> = {
  "add-br": { usage: "[--may-exist] BRIDGE [PARENT VLAN]", run: addBridge },
  "del-br": { usage: "[--if-exists] BRIDGE", run: deleteBridge },
  "list-br": { usage: "[--real] [--fake]", run: listBridges },
  "br-exists": { usage: "BRIDGE", run: (call) => void getBridge(call) },
  "br-to-vlan": { usage: "BRIDGE", run: (call) => call.print(String(getBridge(call).fake?.tag ?? 0)) },
  "br-to-parent": { usage: "BRIDGE", run: (call) => call.print(getBridge(call).row.name) },
  "br-set-external-id": { usage: "BRIDGE KEY [VALUE]", run: setExternalId },
  "br-get-external-id": { usage: "BRIDGE [KEY]", run: getExternalId },
  "add-aa-mapping": { usage: "BRIDGE I-SID VLAN", run: addMapping },
  "del-aa-mapping": { usage: "BRIDGE I-SID VLAN", run: deleteMapping },
  "get-aa-mapping": { usage: "BRIDGE", run: listMappings },
  "get-fail-mode": {
    usage: "BRIDGE",
    run(call) {
      const { fail_mode } = getBridge(call).row;
      if (fail_mode) call.print(fail_mode);
    },
  },
  "del-fail-mode": { usage: "BRIDGE", run: (call) => call.db.update(realBridge(call), { fail_mode: undefined }) },
  "set-fail-mode": {
    usage: "BRIDGE MODE",
    run: (call) =>
      call.db.update(realBridge(call), {
        fail_mode: readChoice(call, "the mode", call.args[1], ["standalone", "secure"]),
      }),
  },
};
