/** The `chassis` key for flow dumps: plain switches, with the ports that their flows need. */
import type { Warn } from "../../datapath/base/errors.ts";
import { FIRST_RESERVED_PORT } from "../../datapath/openflow/names.ts";
import { splitFlowFile } from "../../topology/ctl/ofctl/dump-file.ts";
import { mentionedPorts } from "../../topology/ctl/ofctl/dump-names.ts";
import { shellLine } from "../../topology/ctl/shell.ts";
import { readDatabase } from "../../topology/ovsdb/files/read.ts";
import { decodeText } from "../../topology/scenario/text-file.ts";
import { readInput } from "../lab/files.ts";
import { bridgeOf, byHost } from "./hosts.ts";
import { best, type FileKind, type Found, newest } from "./survey.ts";
import { addPort, bridgesIn, type Commands, tunnelAddress } from "./switch-config.ts";

interface Context {
  /** A file's name as the scenario is to give it. */
  readonly refer: (path: string) => string;
  readonly warn: Warn;
}

function textOf({ path }: Found): string {
  return decodeText(Buffer.from(readInput(path)), path);
}

/** A later version of OpenFlow leaves less out. */
function openFlowVersion({ head }: Found): number {
  return Number(/ \(OF1\.(\d)\)/.exec(head)?.[1] ?? 0);
}

export function switchesOf(files: readonly Found[], context: Context): Map<string, object> {
  const hosts = [...byHost(files)].filter(([, own]) => own.some(({ kind }) => kind === "flows"));
  // An endpoint's name must be the only one in the lab.
  return new Map(hosts.map(([host, own]) => [host, chassisOf(own, hosts.length > 1 ? `${host}-` : "", context)]));
}

function chassisOf(files: readonly Found[], prefix: string, { refer, warn }: Context): object {
  const conf = best(
    files.filter(({ kind }) => kind === "vswitch"),
    newest,
    warn,
  );
  const db = conf && readDatabase(conf.path);
  db?.warnings.forEach(warn);
  const bridges = db ? bridgesIn(db) : new Map<string, Commands>();
  const ofctl: Commands = [];
  for (const bridge of new Set(files.filter(({ kind }) => kind === "flows").map(bridgeOf))) {
    const pick = (wanted: FileKind): Found | undefined =>
      best(
        files.filter((file) => file.kind === wanted && bridgeOf(file) === bridge),
        openFlowVersion,
        warn,
      );
    const [map, groups, flows] = [pick("tlv-map"), pick("groups"), pick("flows")];
    if (!bridges.has(bridge)) {
      const dumps = [groups, flows].flatMap((file) => file ?? []);
      bridges.set(bridge, guessedBridge(bridge, prefix, dumps, pick("ports"), warn));
    }
    for (const [, optionClass, type, length, field] of map
      ? textOf(map).matchAll(/^ *(\w+) +(\w+) +(\d+) +(tun_metadata\d+)/gm)
      : []) {
      ofctl.push(["add-tlv-map", bridge, `{class=${optionClass},type=${type},len=${length}}->${field}`]);
    }
    // A bridge that is not secure starts with a NORMAL flow, which the dump has too if it was still there.
    ofctl.push(["del-flows", bridge]);
    if (groups) ofctl.push(["add-groups", bridge, refer(groups.path)]);
    if (flows) ofctl.push(["add-flows", bridge, refer(flows.path)]);
  }
  const block = (commands: Commands): string => commands.map((words) => `${shellLine(words)}\n`).join("");
  const vsctl = [...bridges.values()].flat();
  return { ip: db && tunnelAddress(db), vsctl: block(vsctl), ofctl: block(ofctl) };
}

function guessedBridge(
  bridge: string,
  prefix: string,
  dumps: readonly Found[],
  shown: Found | undefined,
  warn: Warn,
): Commands {
  const listed = Array.from(shown ? textOf(shown).matchAll(/^ (\d+)\((.+)\): addr/gm) : []);
  const commands = [
    ["add-br", bridge, "--", "set-fail-mode", bridge, "secure"],
    ...listed.map(([, number, name]) => addPort(bridge, name, Number(number))),
  ];
  const known = new Set([bridge, ...listed.flatMap(([, number, name]) => [Number(number), name])]);
  const mentioned = mentionedPorts(dumps.flatMap((file) => splitFlowFile(textOf(file), file.path).lines));
  const missing = mentioned.filter((port) => !known.has(port));
  const numbers = missing
    .filter((port) => typeof port === "number")
    .filter((port) => port > 0 && port < FIRST_RESERVED_PORT);
  for (const port of numbers.sort((a, b) => a - b)) commands.push(addPort(bridge, `${prefix}${bridge}-${port}`, port));
  for (const port of missing) if (typeof port === "string") commands.push(addPort(bridge, port, undefined));
  if (commands.length > 1) {
    const hint = "Give the machine's conf.db too, or edit the scenario, for tunnels, patch ports and VLAN tags.";
    warn({ message: `nothing says what the ports of ${prefix}${bridge} are, so each is a plain port`, hint });
  }
  return commands;
}
