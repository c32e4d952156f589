import { InputError } from "../../datapath/base/errors.ts";
import { document, type Document } from "./format/document.ts";
import { linksOf } from "./links.ts";
import { LogicalNetwork } from "./logical-network.ts";
import { machinesOf } from "./machines.ts";
import { Reading, type Languages } from "./reading.ts";
import { type OpenOptions, openSaved } from "./saved/open.ts";
import type { Scenario } from "./scenario.ts";
import { normalizeText, readTextFile } from "./text-file.ts";
import { readFully } from "./yaml/full-reader.ts";
import { readQuickly } from "./yaml/quick-reader.ts";

/** Without `languages`, matches and actions are taken unchecked. */
export function loadScenario(file: string, languages?: Languages, options?: OpenOptions): Scenario {
  return parseScenario(readTextFile(file), file, languages, options);
}

export function parseScenario(written: string, file: string, languages?: Languages, options?: OpenOptions): Scenario {
  const text = normalizeText(written);
  try {
    return readScenario(text, file, languages, options);
  } catch (error) {
    if (!(error instanceof InputError) || error.source?.file !== file) throw error;
    const { message, source } = error;
    const hint = pasteHint(text.split("\n", source.line).at(-1) ?? "");
    throw hint === undefined ? error : new InputError(message, { hint, source });
  }
}

/** What a copy from a web page or a chat brings along is the likely cause of any error on its line. */
function pasteHint(line: string): string | undefined {
  if (line.startsWith("```")) return "Remove the ``` lines. They are Markdown, not YAML.";
  return line.includes("\u00a0") ? "This line has no-break spaces. Type plain ones in their place." : undefined;
}

function readScenario(text: string, file: string, languages?: Languages, options?: OpenOptions): Scenario {
  const root = readQuickly(text, file) ?? readFully(text, file);
  if (root.kind === "empty") {
    throw new InputError("the scenario is empty", {
      hint: 'Start with "chassis" and "switches".',
      source: root.source,
    });
  }
  const reading = new Reading(text, languages);
  const [keys, saved] = openSaved(document.read(root, reading), reading, options);
  const network = new LogicalNetwork(keys, reading);
  reading.checkReferences();
  const groups = keys.logicalFlows.flatMap(({ multicastGroups }) => multicastGroups.map(([name]) => name.text));
  if (!saved) reading.checkExpressionNames(groups);

  const { name = file, seed, nbctl, sbctl, steps, vifs, vteps } = keys;
  const logicalFlows = keys.logicalFlows.length > 0 ? keys.logicalFlows : undefined;
  const usesNorthd = needsNorthd(keys);
  const hasSouthbound = (logicalFlows ?? sbctl ?? saved) !== undefined || steps.some(({ kind }) => kind === "sbctl");
  const usesOvn = usesNorthd || hasSouthbound || vifs.length + vteps.length > 0;
  const machines = { ...machinesOf(network), links: linksOf(keys) };
  return { file, name, seed, ...machines, saved, network, logicalFlows, nbctl, sbctl, usesNorthd, usesOvn, steps };
}

/** Address sets alone do not call for northd beside hand-written flows: there, they go straight southbound. */
function needsNorthd(keys: Document): boolean {
  const { switches, routers, portGroups, loadBalancers, loadBalancerGroups, haGroups, meters, nbctl } = keys;
  const tables = [switches, routers, portGroups, loadBalancers, loadBalancerGroups, haGroups, meters];
  const first = tables.find((rows) => rows.length > 0)?.[0] ?? nbctl ?? keys.steps.find(({ kind }) => kind === "nbctl");
  const isNorthbound = first !== undefined || keys.options.size > 0;
  if (keys.northbound) return true;
  if (keys.southbound && (isNorthbound || keys.addressSets.length > 0)) {
    throw new InputError('northbound configuration cannot be mixed with "southbound" alone', {
      hint: 'northd would replace the saved flows. Give "northbound" too, or make the change with sbctl.',
      source: first?.source ?? keys.southbound.source,
    });
  }
  if (keys.logicalFlows.length === 0) return isNorthbound || keys.addressSets.length > 0;
  if (!isNorthbound) return false;
  throw new InputError('northbound configuration cannot be mixed with "logical-flows"', {
    hint: "northd would replace the hand-written flows. Remove one or the other.",
    source: first?.source ?? keys.source,
  });
}
