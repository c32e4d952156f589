import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { nbctlScript } from "../../topology/ctl/nbctl/export.ts";
import type { UntypedDatabase } from "../../topology/ovsdb/database.ts";
import { savedSourceOf } from "../../topology/ovsdb/files/gaps.ts";
import { formatDatabase } from "../../topology/ovsdb/files/write.ts";
import type { Network } from "../network/network.ts";
import { emit } from "./choices.ts";
import type { Arguments } from "./command.ts";
import { ExitStatus, type Io } from "./io.ts";
import { withProgress } from "./progress.ts";
import { openLab } from "./scenarios.ts";

const FORMATS = ["nbctl", "northbound", "southbound"];

/** The `export` command. */
export function exportLab(args: Arguments, io: Io): number {
  const [file] = args.operands;
  const output = args.options.get("output");
  const format = args.options.get("format") ?? (output?.endsWith(".db") ? "northbound" : "nbctl");
  if (!FORMATS.includes(format)) {
    const hint = didYouMean(format, FORMATS) ?? `The formats are ${FORMATS.join(", ")}.`;
    throw new InputError(`there is no format ${JSON.stringify(format)}`, { hint });
  }
  const { network } = openLab(file, args, io);
  const text = withProgress(io, `${file}: exporting`, () => exported(network, format, file));
  emit(text, output, io);
  return ExitStatus.ok;
}

function exported({ nb, sb }: Network, format: string, file: string): string {
  const db = format === "southbound" ? sb.untyped : nb.untyped;
  const rows = Object.keys(db.schema.tables).flatMap((table) => db.rows(table));
  if (format !== "southbound" && rows.length <= 1) {
    const hint = sb.count("Datapath_Binding") > 0 ? "Use --format southbound." : undefined;
    throw new InputError(`${file} has no northbound configuration to export`, { hint });
  }
  const partial = rows.map(savedSourceOf).find((source) => source?.gap !== undefined);
  if (partial) {
    const hint = "Use the saved database itself, or delete such rows with nbctl first.";
    throw new InputError(`a row has ${partial.gap}, which the export would lose`, { hint, source: partial });
  }
  return format === "nbctl" ? script(db) : formatDatabase(db);
}

function script(db: UntypedDatabase): string {
  return ["#!/bin/sh -e", "# For an empty northbound database.", ...nbctlScript(db), ""].join("\n");
}
