import { usageError, type Command } from "../command.ts";
import { afterOption } from "../scenarios.ts";

export const graph: Command = {
  name: "graph",
  operands: "FILE",
  summary: "Draw the topology as SVG, DOT or Mermaid",
  details: "The picture goes to standard output, unless --output names a file.",
  options: {
    output: { value: "FILE", description: "Write here, in the format that .svg, .dot or .mmd implies" },
    format: { value: "FORMAT", description: "svg (the default), dot or mermaid" },
    view: { value: "VIEW", description: "logical (switches and routers) or physical (chassis and bridges)" },
    around: { value: "NAME", description: "Draw only this switch or router, and its neighbors" },
    ports: { value: "COUNT", description: "How many guests of a switch to draw before counting the rest (8)" },
    after: afterOption,
  },
  async run(args, io) {
    if (args.operands.length !== 1) throw usageError(graph, "a picture needs exactly one scenario");
    const { runGraph } = await import("../../pictures/graph/command.ts");
    return runGraph(args, io);
  },
};
