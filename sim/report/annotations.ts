/** GitHub Actions' workflow commands, which pin a message to a line of a pull request. */

import { relative, sep } from "node:path";
import type { Warning } from "../../datapath/base/errors.ts";
import { harmless, paint } from "../trace/terminal.ts";
import type { FileReport } from "./file-report.ts";
import { failureLines, failureSummary } from "./text.ts";

/** A command for each refusal, failed step and warning. `root` is the top of the repository. */
export function annotations({ file, result, error }: FileReport, root: string): string {
  const command = (level: string, title: string, { message, hint, source }: Warning): string => {
    const path = relative(root, source?.file ?? file).replaceAll(sep, "/");
    const properties = Object.entries({ file: path, line: source?.line, col: source?.column, title })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}=${escape(harmless(String(value)), /[%:,]/g)}`);
    const text = (hint ? `${message}\n${hint}` : message).replace(/[^\n]+/g, harmless);
    return `::${level} ${properties.join(",")}::${escape(text, /[%\n]/g)}\n`;
  };
  if (error) return command("error", "ovnlab cannot run this scenario", error);
  const failures = result.steps
    .filter(({ passed }) => !passed)
    .map((step) => {
      const message = `${failureSummary(step)}\n\n${paint(failureLines(step, "summary")).trimEnd()}`;
      return command("error", step.title, { message, source: step.step.source });
    });
  return [...failures, ...result.warnings.map((warning) => command("warning", "ovnlab", warning))].join("");
}

/** Ordinary output, changed so that no name in it can be taken for a workflow command. */
export function withoutCommands(text: string): string {
  return text.replace(/^([^\S\n]*)::/gm, "$1\\::").replaceAll("##[", "##\\[");
}

function escape(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character));
}
