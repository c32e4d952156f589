import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { Warning } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { SUPPORT } from "../../sim/northd/support/settings.ts";
import { settingsIn, warnOfUnsimulated } from "../../sim/northd/support/warnings.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { projectPath, run } from "../support/lab.ts";

const tables = Object.entries(SUPPORT).map(([table, { simulated, missing = {} }]) => ({
  table,
  simulated: settingsIn(simulated),
  missing: Object.entries(missing).map(([list, instead]) => ({ settings: settingsIn(list), instead })),
}));

function watched() {
  const nb = createNorthbound(new Random(1));
  const warnings: Warning[] = [];
  warnOfUnsimulated(nb, (warning) => warnings.push(warning));
  return { nb, warnings };
}

describe("the list of settings", () => {
  test.each(tables)("has every column of $table, and no other", ({ table, simulated, missing }) => {
    const listed = [...simulated, ...missing.flatMap(({ settings }) => settings)].map((name) => name.split(/[:=]/)[0]);
    const columns = [...watched().nb.layout(table).columns.keys()].filter((column) => column !== "external_ids");
    expect([...new Set(listed)].sort()).toEqual(listed.includes("*") ? ["*"] : columns.sort());
  });

  test("calls a key simulated just if northd or a controller reads it", () => {
    const code = ["sim/northd", "sim/controller", "sim/vtep"]
      .flatMap((folder) =>
        readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
      )
      .filter((path) => path.endsWith(".ts") && !path.includes("support"))
      .map((path) => readFileSync(projectPath(path), "utf8"))
      .join("");
    const isRead = (setting: string) => new RegExp(`\\b${setting.split(":")[1]}\\b`).test(code);
    const keys = (settings: string[]) => settings.filter((setting) => setting.includes(":"));
    expect(keys(tables.flatMap(({ simulated }) => simulated)).filter((setting) => !isRead(setting))).toEqual([]);
    const missing = keys(tables.flatMap(({ missing }) => missing.flatMap(({ settings }) => settings)));
    // These are only copied to the southbound database, or are a word with another use.
    const mentioned = ["other_config:interconn-ts", "options:prefix"];
    expect(missing.filter((setting) => code.includes(`"${setting.split(":")[1]}"`))).toEqual(mentioned);
  });

  test("is the table in docs/northbound.md", () => {
    const spelled = (settings: string[]) => settings.map((name) => (name === "*" ? "all" : `\`${name}\``)).join(", ");
    const rows = tables.flatMap(({ table, simulated, missing }) => [
      ...(simulated.length > 0 ? [[table, spelled(simulated), "yes"]] : []),
      ...missing.map(({ settings, instead }) => [table, spelled(settings), `**no**. ${instead}`]),
    ]);
    const page = readFileSync(projectPath("docs/northbound.md"), "utf8");
    const cells = page.match(/^\|.*\|/gm)!.map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
    expect(cells.slice(2)).toEqual(rows);
  });
});

describe("a warning", () => {
  const lab = (nbctl: string[]) => run(`chassis: {hv1: {}}\nnbctl: |\n${nbctl.map((line) => `  ${line}\n`).join("")}`);

  test("names a setting once, at the first row that uses it", () => {
    const ports = ["a", "b"].map((name) => `lsp-add sw ${name} -- lsp-set-options ${name} qos_max_rate=1000`);
    expect(lab(["ls-add sw", ...ports]).warnings).toMatchObject([
      { message: "Logical_Switch_Port options:qos_max_rate is not simulated", source: { line: 4 } },
    ]);
  });

  test.each([
    ["set NB_Global . ipsec=true", "NB_Global ipsec is not simulated"],
    ["lsp-set-type a remote", "Logical_Switch_Port type=remote is not simulated"],
    ["create BFD logical_port=p dst_ip=10.0.0.1", "the BFD table is not simulated"],
  ])("follows %s", (command, message) => {
    expect(lab(["ls-add sw -- lsp-add sw a", command]).warnings).toMatchObject([{ message }]);
  });

  test("suggests the option that was meant", () => {
    expect(lab(["lr-add r -- set Logical_Router r options:chasis=hv1"]).warnings).toMatchObject([
      { message: expect.stringContaining("options:chasis"), hint: 'Did you mean "chassis"?' },
    ]);
  });

  test("is not given for a default, a simulated setting or a client's notes", () => {
    const { nb, warnings } = watched();
    const options = new Map(Object.entries({ ct_flush: "false", reject: "true" }));
    nb.insert("Load_Balancer", { options, external_ids: new Map([["owner", "me"]]) });
    nb.setKey(nb.first("NB_Global")!, "options", "max_tunid", "16711680");
    expect(warnings).toEqual([]);
  });
});
