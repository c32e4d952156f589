import type { Arguments } from "../cli/command.ts";
import { scenarioFiles } from "../cli/files.ts";
import { ExitStatus, type Io, wantsColor } from "../cli/io.ts";
import { Progress } from "../cli/progress.ts";
import { levelOf, loadChecked } from "../cli/scenarios.ts";
import { compare, type FrameComparison } from "./compare.ts";
import { Installation } from "./real/installation.ts";
import { record } from "./record.ts";
import { reportAgreement, reportComparison } from "./report.ts";
import { scriptOf } from "./script.ts";

/** The `verify` command. Every file is checked before the first is run, because real runs are slow. */
export async function verifyFiles(args: Arguments, io: Io): Promise<number> {
  const style = { color: wantsColor(io.stdout, io), level: levelOf(args) };
  const scripts = args.operands.flatMap(scenarioFiles).map((file) => scriptOf(loadChecked(file)));
  const needsOvn = scripts.some(({ scenario }) => scenario.usesOvn);
  const installation = new Installation(io.env.PATH, needsOvn);
  const progress = new Progress(io);
  const compared: FrameComparison[][] = [];
  for (const script of scripts) {
    const { scenario } = script;
    const onStep = (index: number): void =>
      progress.update(`${scenario.file}: step ${index + 1} of ${scenario.steps.length} on real OVN`);
    const steps = compare(await record(script, installation, { onStep }).finally(() => progress.clear()));
    io.stdout.write(`${reportComparison(scenario, steps, style)}\n`);
    compared.push(steps.flat());
  }
  io.stdout.write(reportAgreement(compared.flat(), installation.version(), style));
  return compared.flat().some(({ verdict }) => verdict === "differs") ? ExitStatus.failed : ExitStatus.ok;
}
