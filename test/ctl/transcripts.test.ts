/**
 * A transcript holds command lines, each followed by what the real tool printed, or by "! refused". To add a line,
 * write it with no output and run `npx vitest run test/ctl/transcripts -u` where OVN is installed.
 */
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { InputError } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { runNbctl } from "../../topology/ctl/nbctl/nbctl.ts";
import { runSbctl } from "../../topology/ctl/sbctl/sbctl.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { runVsctl } from "../../topology/ctl/vsctl/vsctl.ts";
import { runVtepctl } from "../../topology/ctl/vtepctl/vtepctl.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";
import { createVswitch } from "../../topology/ovsdb/schemas/vswitch.ts";
import { createVtep } from "../../topology/ovsdb/schemas/vtep.ts";
import { hasTools } from "../support/tools.ts";

/** Returns nothing when the line is refused. */
type Runner = (words: string[]) => string | undefined;

const nbctl = { program: "ovn-nbctl", schema: "ovn/ovn-nb", create: createNorthbound, run: runNbctl };
const sbctl = { program: "ovn-sbctl", schema: "ovn/ovn-sb", create: createSouthbound, run: runSbctl };
const vtepctl = { program: "vtep-ctl", schema: "openvswitch/vtep", create: createVtep, run: runVtepctl };
const vsctl = { program: "ovs-vsctl", schema: "openvswitch/vswitch", create: createVswitch, run: runVsctl };
const TRANSCRIPTS = {
  switches: nbctl,
  routers: nbctl,
  generic: nbctl,
  southbound: sbctl,
  vtep: vtepctl,
  vswitch: vsctl,
};

function replay(transcript: string, run: Runner): string {
  const lines = transcript.split("\n").filter((line) => line.startsWith("$ "));
  const entries = lines.map((line) => {
    const output = run(splitCommands(line)[0].words) ?? "! refused\n";
    const masked = output.replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, "UUID");
    const printed = masked.split("\n").slice(0, -1);
    // The real tools print some rows in the order of their random UUIDs.
    return [line, ...(line.endsWith("# sorted") ? printed.sort() : printed)].join("\n");
  });
  return `${entries.join("\n")}\n`;
}

async function withRealTool(program: string, schema: string, use: (run: Runner) => string): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  const [file, socket] = [join(folder, "db"), join(folder, "socket")];
  execFileSync("ovsdb-tool", ["create", file, `/usr/share/${schema}.ovsschema`]);
  const options = [`--remote=punix:${socket}`, `--unixctl=${join(folder, "control")}`];
  const server = spawn("ovsdb-server", [file, ...options], { stdio: "ignore" });
  try {
    await vi.waitUntil(() => existsSync(socket), { timeout: 20_000 });
    return use((words) => {
      const { status, stdout } = spawnSync(program, [`--db=unix:${socket}`, "--no-syslog", ...words], {
        encoding: "utf8",
      });
      return status === 0 ? stdout : undefined;
    });
  } finally {
    server.kill();
    await once(server, "exit");
    rmSync(folder, { recursive: true, force: true });
  }
}

describe.each(Object.entries(TRANSCRIPTS))("the %s transcript", (name, { program, schema, create, run }) => {
  const file = join(import.meta.dirname, "transcripts", `${name}.txt`);
  const transcript = readFileSync(file, "utf8");

  test("is what we print", () => {
    const db = create(new Random(1));
    const printed = replay(transcript, (words) => {
      try {
        return run(db as never, words, { warn: () => {}, readFile: () => "" });
      } catch (error) {
        if (error instanceof InputError) return undefined;
        throw error;
      }
    });
    expect(printed).toBe(transcript);
  });

  test.skipIf(!hasTools(program, "ovsdb-server"))(`is what ${program} prints`, async () => {
    await expect(await withRealTool(program, schema, (real) => replay(transcript, real))).toMatchFileSnapshot(file);
  });
});
