/** A scenario's command lines, made fit for the real tools. */
import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { globalOptions, isInert, SHORT_OPTIONS } from "../../../topology/ctl/global-options.ts";
import { splitCommands } from "../../../topology/ctl/script.ts";
import type { Text, Tool } from "../../../topology/scenario/scenario.ts";

export interface Invocation {
  readonly words: readonly string[];
  readonly source: Source | undefined;
}

/** Every change is waited for anyway. */
const WAITS = new Set(["--wait", "--no-wait", "--timeout", "--retry", "--print-wait-time"]);
const OPTIONS = globalOptions("[--wait=W] [--print-wait-time]");

/** Words of `ovs-vsctl` with which a real switch or controller would open a socket, a file or a device. */
const REACHING_OUT = [
  /(?:^|[^\w-])p?(?:tcp|ssl|unix):/,
  /\b(?:p?stream|(?:rxq_|tx_)?pcap|ovn-remote|dpdk-init|hw-offload)(?![\w-])/,
  /^(?:sflow|netflow|ipfix|flow.sample)/i,
  /[=:]\W*(?:netdev|tap|afxdp|dpdk)\b/,
  // Quoted words are read as JSON, in which an escape can spell anything.
  /\\/,
];

/** Most of a tool's time goes into starting, and Linux limits the size of its arguments. */
const BATCH_CHARACTERS = 100_000;
/** A line that takes something away may rely on the garbage being collected, and one that allocates on its turn. */
const NEEDS_OWN_TRANSACTION = /-del\b|^(?:destroy|remove|clear|init|--dry-run)$|dynamic|ipv6_prefix|subnet/;

export function invocations(tool: Tool, block: Text): Invocation[] {
  return splitCommands(block.text, block.source).map(({ words, source }) => {
    const kept = withoutConnectionOptions(words);
    const outward = kept.find((word) => reachesOut(tool, word));
    if (outward === undefined) return { words: kept, source };
    throw new InputError(
      `with ${JSON.stringify(outward)}, real Open vSwitch could reach outside its temporary folder`,
      {
        hint: "Leave this line out to verify the rest.",
        source,
      },
    );
  });
}

function reachesOut(tool: Tool, word: string): boolean {
  if (tool === "ofctl") return /^(?:tcp|ssl|unix):/.test(word);
  return tool === "vsctl" && REACHING_OUT.some((pattern) => pattern.test(word));
}

/** Global options may be cut short, but `--log` belongs to acl-add. */
function fullName(option: string): string {
  if (OPTIONS.has(option) || option === "--log") return option;
  return [...OPTIONS.keys()].find((name) => name.startsWith(option)) ?? option;
}

/** A pasted `--db` would otherwise send the command to a database that is in use. */
function withoutConnectionOptions(words: readonly string[]): string[] {
  const kept: string[] = [];
  let index = 0;
  for (; index < words.length && /^-(?!-$)/.test(words[index]); index++) {
    const word = words[index];
    const isLong = word.startsWith("--");
    const name = isLong ? fullName(word.split("=")[0]) : (SHORT_OPTIONS[word.slice(0, 2)] ?? word);
    const isBare = isLong ? !word.includes("=") : word.length === 2;
    const option = isBare && (OPTIONS.get(name) === "required" || word === "-O") ? [word, words[++index]] : [word];
    if (!isInert(name) && !WAITS.has(name)) kept.push(...option);
  }
  return [...kept, ...words.slice(index)];
}

/** Groups `ovn-nbctl` lines that mean the same in one transaction as they do in several. */
export function batches(lines: readonly Invocation[]): Invocation[][] {
  const groups: Invocation[][] = [];
  let open: { size: number; symbols: Set<string> } | undefined;
  for (const line of lines) {
    const { words } = line;
    const symbols = words.filter((word) => word.startsWith("--id="));
    const isAlone = words.some((word) => NEEDS_OWN_TRANSACTION.test(word));
    if (!open || isAlone || open.size > BATCH_CHARACTERS || symbols.some((symbol) => open?.symbols.has(symbol))) {
      groups.push([]);
      open = { size: 0, symbols: new Set() };
    }
    groups[groups.length - 1].push(line);
    open.size += words.join(" ").length;
    for (const symbol of symbols) open.symbols.add(symbol);
    if (isAlone) open = undefined;
  }
  return groups;
}
