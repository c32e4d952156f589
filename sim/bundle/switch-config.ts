/** The bridges and ports of a saved Open_vSwitch database, as vsctl commands. */
import { formatAtom } from "../../topology/ctl/generic/format-value.ts";
import type { SavedRow } from "../../topology/ovsdb/files/contents.ts";
import { keyIn, rowsIn, targetsIn, textIn, textsIn } from "../../topology/ovsdb/files/query.ts";
import type { SavedDatabase } from "../../topology/ovsdb/files/read.ts";

/** Command lines, each a list of words. */
export type Commands = string[][];

/** Ports of other types lead to a device, and become plain ports. */
const WIRED_TYPES = ["patch", "geneve", "vxlan", "gre", "stt"];

function quoted(text: string): string {
  return formatAtom(text, { kind: "string" });
}

function pairsIn({ values }: SavedRow, column: string): [string, string][] {
  const pairs = values.get(column);
  return pairs instanceof Map ? Array.from(pairs, ([key, value]) => [String(key), String(value)]) : [];
}

export function addPort(bridge: string, name: string, ofport: number | undefined, settings: string[] = []): string[] {
  const all = [...(ofport === undefined ? [] : [`ofport_request=${ofport}`]), ...settings];
  return ["add-port", bridge, name, ...(all.length > 0 ? ["--", "set", "Interface", name, ...all] : [])];
}

/** The machine's own address on the underlay. */
export function tunnelAddress(db: SavedDatabase): string | undefined {
  const addresses = [
    ...rowsIn(db, "Open_vSwitch").map((row) => keyIn(row, "external_ids", "ovn-encap-ip")?.split(",")[0]),
    ...rowsIn(db, "Interface").map((row) => keyIn(row, "options", "local_ip")),
  ];
  return addresses.find((address) => address && address !== "flow");
}

export function bridgesIn(db: SavedDatabase): Map<string, Commands> {
  return new Map(rowsIn(db, "Bridge").map((row) => [textIn(row, "name"), configOf(db, row)]));
}

function configOf(db: SavedDatabase, row: SavedRow): Commands {
  const bridge = textIn(row, "name");
  const isSecure = textIn(row, "fail_mode") === "secure";
  const commands = [["add-br", bridge, ...(isSecure ? ["--", "set-fail-mode", bridge, "secure"] : [])]];
  for (const [number, uuid] of pairsIn(row, "flow_tables")) {
    const table = db.tables.get("Flow_Table")?.get(uuid);
    if (!table?.values.has("name")) continue;
    const create = ["--", "--id=@t", "create", "Flow_Table", `name=${quoted(textIn(table, "name"))}`];
    commands.push([...create, "--", "set", "Bridge", bridge, `flow_tables:${number}=@t`]);
  }
  for (const port of targetsIn(db, row, "ports", "Port")) {
    const vlans = ["tag", "trunks", "vlan_mode"].filter((column) => port.values.has(column));
    const settings = vlans.map((column) => `${column}=${textsIn(port, column).join(",")}`);
    // A bond's members would make a loop as ports of their own, so its first stands for it.
    for (const iface of targetsIn(db, port, "interfaces", "Interface").slice(0, 1)) {
      const [name, type, ofport] = [textIn(iface, "name"), textIn(iface, "type"), Number(textIn(iface, "ofport"))];
      if (name === bridge || ofport < 0) continue;
      const options = pairsIn(iface, "options").map((pair) => `options:${pair.map(quoted).join("=")}`);
      const add = addPort(
        bridge,
        name,
        ofport || undefined,
        WIRED_TYPES.includes(type) ? [`type=${type}`, ...options] : [],
      );
      commands.push([...add, ...(settings.length > 0 ? ["--", "set", "Port", name, ...settings] : [])]);
    }
  }
  return commands;
}
