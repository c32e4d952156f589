/** Which machine and bridge a dump is of. Dumps do not say, so it comes from the prompt above one, or from its path. */
import { basename } from "node:path";
import type { Found } from "./survey.ts";

const DEFAULT_HOST = "hv1";
const DEFAULT_BRIDGE = "br-int";
/** Where a machine keeps its files, or sosreport its commands' output. */
const SYSTEM_FOLDER = /^(?:etc|var|usr|run|sos_commands|openvswitch|ovs)$/;
/** Words of a file's name that only say what it holds. */
const DESCRIPTION =
  /^(?:conf|db|gz|txt|log|out|default|of\d+|show|(?:dump-?)?(?:flows?|groups?|tlv-map|ports(?:-desc)?))$/i;
const COMMAND = /\b(?:dump-[a-z-]+|show)(?:[\s_]+(?:-O[\s_]*\w+?\d\d|--[\w=-]+?)(?=[\s_]))*[\s_]+([A-Za-z][\w-]*)/;
const BRIDGE_NAME = /(?:^|[._-])(br[\w-]*?)(?:[._]|-(?:flows?|groups?)\b|$)/;

export function bridgeOf({ path, head }: Found): string {
  const name = basename(path);
  const prompt = /^.*ovs-ofctl.*$/m.exec(head)?.[0] ?? "";
  const said = COMMAND.exec(prompt) ?? (name.startsWith("ovs-") ? COMMAND.exec(name.replace(/_/g, " ")) : null);
  // A name such as hv1.sw0.flows.txt has the bridge just before what the file holds.
  const words = name.split(".").filter((word) => !DESCRIPTION.test(word));
  return (
    said?.[1] ??
    BRIDGE_NAME.exec(name)?.[1] ??
    (words.length === 2 && /^\D+0$/.test(words[1]) ? words[1] : DEFAULT_BRIDGE)
  );
}

/** The folder of a machine's own, without those of its file system. */
function folderOf({ folders }: Found): string {
  const system = folders.findIndex((name, index) => index > 0 && SYSTEM_FOLDER.test(name));
  return folders[(system < 0 ? folders.length : system) - 1];
}

function namedHost(file: Found): string | undefined {
  const name = basename(file.path);
  const rest = file.kind === "vswitch" ? name : name.replace(bridgeOf(file), "");
  const words = rest.split(/[._]/).filter((word) => word !== "" && !DESCRIPTION.test(word));
  return name.startsWith("ovs-") ? undefined : words.join(".").replace(/^-|-+(?:flows?|groups?)?$/g, "") || undefined;
}

export function byHost(files: readonly Found[]): Map<string, Found[]> {
  const hasFolders = new Set(files.map(folderOf)).size > 1;
  const hosts = new Map<string, Found[]>();
  for (const file of files) {
    const host = hasFolders ? folderOf(file) : (namedHost(file) ?? DEFAULT_HOST);
    hosts.set(host, [...(hosts.get(host) ?? []), file]);
  }
  return hosts;
}
