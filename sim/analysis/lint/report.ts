import { formatSource } from "../../../datapath/base/errors.ts";
import { counted, type Line, paint, type PaintOptions } from "../../trace/terminal.ts";
import { type Finding, isWritten } from "./survey.ts";

export interface FileFindings {
  readonly file: string;
  readonly findings: readonly Finding[];
}

function placeOf({ source }: Finding, file: string): string {
  return source ? formatSource({ file: source.file, line: source.line }) : file;
}

export function findingsText(results: readonly FileFindings[], options: PaintOptions): string {
  const lines = results.flatMap(({ file, findings }) =>
    findings.flatMap((finding): Line[] => [
      [["strong", `${placeOf(finding, file)}:`], " ", finding.message, " ", ["faint", `[${finding.code}]`]],
      ...(isWritten(finding.source)
        ? []
        : [["  ", ["faint", "row:"], ` ${finding.row.table} ${finding.row.uuid}`] satisfies Line]),
      ["  ", ["changed", "why:"], " ", finding.why],
      ["  ", ["good", "fix:"], " ", finding.fix],
      [],
    ]),
  );
  const count = results.reduce((sum, { findings }) => sum + findings.length, 0);
  return count === 0 ? "" : paint([...lines, [["bad", counted(count, "finding")]]], options);
}

export function findingsJson(results: readonly FileFindings[]): object {
  return {
    findings: results.flatMap(({ file, findings }) =>
      findings.map((finding) => {
        const { code, message, why, fix, source, row } = finding;
        return {
          code,
          message,
          why,
          fix,
          source: placeOf(finding, file),
          file: source?.file ?? file,
          line: source?.line,
          ...row,
        };
      }),
    ),
  };
}
