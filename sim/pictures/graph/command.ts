import { extname } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { choiceOf, countOf, emit } from "../../cli/choices.ts";
import type { Arguments } from "../../cli/command.ts";
import { ExitStatus, type Io } from "../../cli/io.ts";
import { openLab } from "../../cli/scenarios.ts";
import type { Network } from "../../network/network.ts";
import { datapathName } from "../../trace/names.ts";
import { toDot, toSvg } from "./dot.ts";
import { logicalDiagram, neighborhood } from "./logical.ts";
import { toMermaid } from "./mermaid.ts";
import { physicalDiagram } from "./physical.ts";

const WRITERS = { svg: toSvg, dot: toDot, mermaid: toMermaid };
const EXTENSIONS: Readonly<Record<string, keyof typeof WRITERS>> = {
  ".svg": "svg",
  ".dot": "dot",
  ".gv": "dot",
  ".mmd": "mermaid",
  ".mermaid": "mermaid",
};
const DEFAULT_PORTS = 8;

export async function runGraph(args: Arguments, io: Io): Promise<number> {
  const { operands, options } = args;
  const output = options.get("output");
  const format = choiceOf(args, "format", ["svg", "dot", "mermaid"]) ?? formatOf(output);
  const [chosenView, around] = [choiceOf(args, "view", ["logical", "physical"]), options.get("around")];
  if (chosenView === "physical" && around !== undefined) throw new InputError("--around is only for the logical view");
  const ports = countOf(args, "ports") ?? DEFAULT_PORTS;
  const lab = openLab(operands[0], args, io);
  const { network } = lab;
  const only = around === undefined ? undefined : neighborhood(network, datapathNamed(network, around));
  const view = chosenView ?? (network.sb.count("Datapath_Binding") > 0 ? "logical" : "physical");
  const diagram = view === "logical" ? logicalDiagram(lab, { ports, only }) : physicalDiagram(lab, ports);
  if (diagram.nodes.length === 0) throw new InputError(`${operands[0]} has nothing to draw in the ${view} view`);
  emit(await WRITERS[format](diagram), output, io);
  return ExitStatus.ok;
}

function formatOf(file: string | undefined): keyof typeof WRITERS {
  const extension = extname(file ?? "").toLowerCase() || ".svg";
  if (Object.hasOwn(EXTENSIONS, extension)) return EXTENSIONS[extension];
  throw new InputError(`pictures are not written as ${extension}`, {
    hint: "End the name in .svg, .dot or .mmd, or give --format.",
  });
}

function datapathNamed({ sb }: Network, name: string): DatapathBinding {
  const datapaths = sb.rows("Datapath_Binding");
  const found =
    datapaths.find((row) => datapathName(row) === name) ?? sb.find("Port_Binding", "logical_port", name)?.datapath;
  if (found) return found;
  throw new InputError(`there is no switch, router or port named ${JSON.stringify(name)}`, {
    hint: didYouMean(name, datapaths.map(datapathName)),
  });
}
