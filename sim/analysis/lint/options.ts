import { closest } from "../../../datapath/base/suggest.ts";
import { SUPPORT } from "../../northd/support/settings.ts";
import { settingsIn } from "../../northd/support/warnings.ts";
import { grouped } from "../lists.ts";
import type { Survey } from "./survey.ts";

/** A key that resembles none is left alone, since it may belong to a later OVN or to the cloud system. */
export function checkOptions(survey: Survey): void {
  for (const [table, { simulated, missing = {} }] of Object.entries(SUPPORT)) {
    const settings = [simulated, ...Object.keys(missing)]
      .flatMap(settingsIn)
      .filter((setting) => setting.includes(":"));
    for (const [column, known] of grouped(settings, (setting) => setting.split(":")[0])) {
      const keys = known.map((setting) => setting.slice(column.length + 1));
      const meanings = new Map<string, string | undefined>();
      for (const row of survey.nb.untyped.rows(table)) {
        for (const key of (row[column] as ReadonlyMap<string, string>).keys()) {
          if (!meanings.has(key)) meanings.set(key, keys.includes(key) ? undefined : closest(key, keys));
          const meant = meanings.get(key);
          if (meant === undefined) continue;
          const name = typeof row.name === "string" && row.name !== "" ? ` ${row.name}` : "";
          survey.report(
            "option-misspelled",
            row,
            `${table}${name} has ${column}:${key}, which OVN 23.03 does not know`,
            `Did you mean "${meant}"?`,
          );
        }
      }
    }
  }
}
