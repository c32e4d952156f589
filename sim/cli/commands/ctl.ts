import { existsSync } from "node:fs";
import type { Tool } from "../../../topology/scenario/scenario.ts";
import { harmless } from "../../trace/terminal.ts";
import { usageError, type Command } from "../command.ts";
import { refuseNearMiss } from "../files.ts";
import { ExitStatus } from "../io.ts";
import { withProgress } from "../progress.ts";
import { afterOption, openLab } from "../scenarios.ts";

function ctlCommand(tool: Tool, program: string, example: string, target?: "CHASSIS" | "GATEWAY"): Command {
  const own = target ? ["FILE", target] : ["FILE"];
  const command: Command = {
    name: tool,
    operands: `${own.join(" ")} COMMAND...`,
    summary: `Run a command of ${program} in a scenario's lab`,
    details: `For example: ovnlab ${tool} lab.yaml ${example}\nThe lab is built afresh each time, so changes do not last.\nAfter ${own.join(" ")}, --help lists the commands.`,
    options: { after: afterOption },
    ownOperands: own.length,
    run(args, io) {
      const { operands } = args;
      const [file = ""] = operands;
      if (/^[\w=-]+$/.test(file) && !existsSync(file)) {
        refuseNearMiss(file);
        throw usageError(command, `the scenario comes first, and there is no file named ${JSON.stringify(file)}`);
      }
      if (operands.length <= own.length)
        throw usageError(command, `${[...own, "COMMAND"][operands.length]} is missing`);
      const words = operands.slice(own.length + Number(operands[own.length] === program));
      const lab = openLab(file, args, io);
      const output = withProgress(io, `${file}: ${tool}`, () => lab.command(tool, target && operands[1], words));
      io.stdout.write(output.replace(/[^\n\t]+/g, harmless));
      return ExitStatus.ok;
    },
  };
  return command;
}

export const ctlCommands: readonly Command[] = [
  ctlCommand("nbctl", "ovn-nbctl", "show"),
  ctlCommand("sbctl", "ovn-sbctl", "lflow-list"),
  ctlCommand("vsctl", "ovs-vsctl", "hv1 show", "CHASSIS"),
  ctlCommand("ofctl", "ovs-ofctl", "hv1 dump-flows br-int", "CHASSIS"),
  ctlCommand("appctl", "ovs-appctl", "hv1 dpctl/dump-conntrack", "CHASSIS"),
  ctlCommand("vtepctl", "vtep-ctl", "tor1 list-ls", "GATEWAY"),
];
