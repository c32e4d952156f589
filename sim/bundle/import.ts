/** The `import` command. */
import { lstatSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { stringify } from "yaml";
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { shellLine } from "../../topology/ctl/shell.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { withFile } from "../../topology/scenario/text-file.ts";
import type { Arguments } from "../cli/command.ts";
import { printWarning } from "../cli/diagnostics.ts";
import { writeAtomically } from "../cli/files.ts";
import { ExitStatus, type Io } from "../cli/io.ts";
import { withProgress } from "../cli/progress.ts";
import { Lab } from "../lab/lab.ts";
import { harmless } from "../trace/terminal.ts";
import { best, type Found, newest, survey } from "./survey.ts";
import { switchesOf } from "./switches.ts";

const WAYS_IN = ["northbound", "southbound", "flows"] as const;
type WayIn = (typeof WAYS_IN)[number];

const NOTES: Readonly<Record<WayIn, string>> = {
  northbound: "ovnlab's northd translates the northbound database, so an nbctl step can try a change.",
  southbound: "The deployment's own logical flows run.",
  flows: "The dumped flows run, with no control plane. Send frames into the ports with send steps.",
};

function yaml(keys: object): string {
  return stringify(keys, { lineWidth: 0, aliasDuplicateObjects: false });
}

export function importFiles({ operands, options }: Arguments, io: Io): number {
  const output = options.get("output");
  if (output !== undefined && withFile("write", output, () => lstatSync(output, { throwIfNoEntry: false }))) {
    throw new InputError(`${output} exists already`, { hint: "Give another name, or remove it." });
  }
  // Standard output may be saved anywhere, so there only a whole path is sure to hold.
  const refer = (path: string): string =>
    (output === undefined ? resolve(path) : relative(dirname(output), path)).replaceAll(sep, "/");
  return withProgress(io, "reading", (progress) => {
    const warn: Warn = (warning) => {
      progress.clear();
      printWarning(warning, io);
    };
    const files = survey(operands, warn);
    const way = wayIn(files, options.get("from"));
    const keys = way === "flows" ? { chassis: switchesOf(files, { refer, warn }) } : databases(files, way, refer, warn);
    const head = `# ${NOTES[way]}\n${yaml(keys)}`;
    const scenario = parseScenario(head, output ?? "import", undefined, {
      progress: (text) => progress.update(text),
    });
    // Building it now shows what is not understood, and that the scenario is ready.
    progress.update("building");
    Lab.build(scenario, { warn });
    const text = way === "flows" ? head : head + yaml(placement(scenario));
    progress.clear();
    if (output === undefined) io.stdout.write(text);
    else {
      writeAtomically(output, text);
      io.stdout.write(
        `Wrote ${harmless(output)}. Try:\n\n  ${harmless(shellLine(suggestion(way, output, scenario)))}\n`,
      );
    }
    return ExitStatus.ok;
  });
}

function wayIn(files: readonly Found[], wanted: string | undefined): WayIn {
  if (wanted !== undefined && !WAYS_IN.some((way) => way === wanted)) {
    const hint = didYouMean(wanted, WAYS_IN) ?? `Choose from ${WAYS_IN.join(", ")}.`;
    throw new InputError(`cannot import from ${JSON.stringify(wanted)}`, { hint });
  }
  const way = WAYS_IN.find((each) => each === (wanted ?? each) && files.some(({ kind }) => kind === each));
  if (way) return way;
  const what = wanted === "flows" ? "flow dump" : `${wanted ?? "OVN"} database${wanted ? "" : " or flow dump"}`;
  throw new InputError(`there is no ${what} among these files`, {
    hint: "Give ovnnb_db.db, ovnsb_db.db, or what ovsdb-client backup or ovs-ofctl dump-flows printed. Unpack archives first.",
  });
}

function databases(files: readonly Found[], way: WayIn, refer: (path: string) => string, warn: Warn): object {
  const chosen = (kind: WayIn): string | undefined => {
    const file = best(
      files.filter((each) => each.kind === kind),
      newest,
      warn,
    );
    return file && refer(file.path);
  };
  return { northbound: way === "northbound" ? chosen("northbound") : undefined, southbound: chosen("southbound") };
}

/** What the lab would work out by itself, written down so that it can be edited. */
function placement({ chassis, vifs }: Scenario): object {
  const machines = chassis.map(({ name, ip, encaps, bridgeMappings }) => {
    const encap = encaps.join() === "geneve" ? undefined : encaps;
    return [name, { ip, encap, "bridge-mappings": bridgeMappings.size > 0 ? bridgeMappings : undefined }] as const;
  });
  return { chassis: new Map(machines), vifs: new Map(vifs.map((vif) => [vif.port.text, vif.chassis.text])) };
}

function suggestion(way: WayIn, file: string, { chassis, vifs }: Scenario): string[] {
  if (way === "flows") return ["ovnlab", "vsctl", file, chassis[0].name, "show"];
  return vifs.length > 1
    ? ["ovnlab", "trace", file, vifs[0].port.text, vifs[1].port.text]
    : ["ovnlab", "sbctl", file, "show"];
}
