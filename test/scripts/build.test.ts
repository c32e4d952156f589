import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
const dist = join(folder, "dist");
const node = (args: string[], env = {}) =>
  spawnSync(process.execPath, args, { encoding: "utf8", env: { ...process.env, ...env } });
const ovnlab = (from: string, ...args: string[]) => node([join(from, "ovnlab.cjs"), ...args]);

function alteredCopy(name: string, file: string, alter: (bytes: Buffer) => string | Buffer): string {
  const copy = join(folder, name);
  cpSync(dist, copy, { recursive: true });
  writeFileSync(join(copy, file), alter(readFileSync(join(copy, file))));
  return copy;
}

let build;
beforeAll(() => {
  build = node(["scripts/build.js"], { OVNLAB_DIST: dist });
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the build and its warm-up run succeed, and leave no drafts", () => {
  expect(build).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(dist).toSorted()).toEqual(["bundle.cache", "bundle.js", "ovnlab.cjs", "rest.cache", "rest.js"]);
});

test("V8 accepts the code cache", () => {
  const probe = "const [, file, dist] = process.argv; require(file).load(dist).parts.bundle.script.cachedDataRejected";
  expect(node(["-p", probe, join(dist, "ovnlab.cjs"), dist]).stdout).toBe("false\n");
});

test("the bundle needs no node_modules, even for YAML with anchors", () => {
  const file = join(folder, "anchors.yaml");
  writeFileSync(file, "chassis: {a: &same {encap: stt}, b: *same}\n");
  expect(ovnlab(dist, "run", file)).toMatchObject({ status: 0, stderr: "" });
});

test("a cache that is cut short is ignored", () => {
  const copy = alteredCopy("short", "bundle.cache", (bytes) => bytes.subarray(0, bytes.length >> 1));
  expect(ovnlab(copy, "run", "scripts/warm-up.yaml").status).toBe(0);
});

test("a cache from another bundle of the same length is ignored", () => {
  const copy = alteredCopy("stale", "bundle.js", (bytes) =>
    bytes
      .toString()
      .replace(/^\/\/ ./, "// x")
      .replace("no scenario to run", "NO SCENARIO TO RUN"),
  );
  expect(ovnlab(copy, "run").stderr).toContain("NO SCENARIO TO RUN");
});

test("a plain run loads only the first part", () => {
  const copy = alteredCopy("core", "rest.js", () => "");
  expect(ovnlab(copy, "run", "scripts/warm-up.yaml").status).toBe(0);
});

test("a second part from another build is refused", () => {
  const copy = alteredCopy("mixed", "rest.js", (bytes) => bytes.toString().replace(/^\/\/ ./, "// x"));
  expect(ovnlab(copy, "lint", "scripts/warm-up.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("rebuilt or upgraded since it started"),
  });
});

test("a reader that closes the pipe early causes no error", async () => {
  const child = spawn(process.execPath, [join(dist, "ovnlab.cjs"), "sbctl", "scripts/warm-up.yaml", "lflow-list"]);
  child.stdout.destroy();
  const errors = child.stderr.toArray();
  expect(await once(child, "close")).toEqual([0, null]);
  expect(await errors).toEqual([]);
});

test("the bundle, with its constants written in, delivers the recorded frames", () => {
  const folders = ["openflow", "gateways", "services", "acl", "vswitch"].map((name) => `test/cases/${name}`);
  expect(ovnlab(dist, "run", ...folders).status).toBe(0);
});
