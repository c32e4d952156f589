/** The library as its users get it: packed, unpacked into another project, and used as its manual shows. */
import { execFileSync, execSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { scratch } from "../support/cli.ts";
import { codeBlocks } from "../support/docs.ts";
import { projectPath } from "../support/lab.ts";

const { folder, save } = scratch();
const [stage, user] = [join(folder, "stage"), join(folder, "user")];
const [example, vitestExample] = codeBlocks("docs/library.md", "ts");

function node(...args: string[]) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(?:VITEST|NODE_PATH)/.test(name)));
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: user,
    env: { ...env, NO_COLOR: "1" },
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

beforeAll(() => {
  const manifest = JSON.parse(readFileSync(projectPath("package.json"), "utf8"));
  save("stage/package.json", JSON.stringify({ ...manifest, scripts: {} }));
  cpSync(projectPath("scenarios/two-tier.yaml"), join(stage, "scenarios", "two-tier.yaml"));
  execFileSync(process.execPath, [projectPath("scripts/build-library.js")], {
    env: { ...process.env, OVNLAB_DIST: join(stage, "dist") },
  });
  const tarball = execSync("npm pack --silent", { cwd: stage, encoding: "utf8" }).trim();
  // Unpacking stands in for npm install, which would need a registry.
  execFileSync("tar", ["-xzf", tarball], { cwd: stage });
  mkdirSync(join(user, "node_modules"), { recursive: true });
  renameSync(join(stage, "package"), join(user, "node_modules", "ovnlab"));
  for (const name of ["vitest", "@types"])
    symlinkSync(projectPath(`node_modules/${name}`), join(user, "node_modules", name), "junction");
  save("user/package.json", '{"type": "module"}');
});

test("exports only what it promises, to import and to require", () => {
  expect(node("--no-warnings", "-p", 'Object.keys(require("ovnlab")).join()')).toEqual({
    status: 0,
    output: "Lab,LabError\n",
  });
});

test("the manual's first example runs", () => {
  expect(node(save("user/example.js", example))).toEqual({ status: 0, output: expect.stringContaining("ls_out_acl") });
});

test("the manual's Vitest example passes", () => {
  save("user/example.test.ts", vitestExample);
  expect(node("node_modules/vitest/vitest.mjs", "run")).toEqual({
    status: 0,
    output: expect.stringContaining("2 passed"),
  });
});

test("the declarations are sound, take the examples, and refuse mistakes", () => {
  const scenario = parse(readFileSync(projectPath("scenarios/two-tier.yaml"), "utf8"));
  const files = [example, vitestExample].map((text, index) => save(`user/typed${index}.ts`, text));
  const mistakes = `import { Lab } from "ovnlab";
    const lab = Lab.from(${JSON.stringify(scenario)});
    // @ts-expect-error
    Lab.from({ chassis: { hv1: { encap: "gre" } } });
    // @ts-expect-error
    lab.step({ ping: { from: "a" } });
    // @ts-expect-error
    lab.restore({});`;
  const tsc = [
    projectPath("node_modules/typescript/bin/tsc"),
    "--noEmit",
    "--strict",
    "--module",
    "nodenext",
    "--types",
    "node",
  ];
  // Vitest's own declarations are not checked, so those of the library are, on their own.
  expect(node(...tsc, "--skipLibCheck", ...files)).toEqual({ status: 0, output: "" });
  expect(node(...tsc.slice(0, -2), save("user/mistakes.ts", mistakes))).toEqual({ status: 0, output: "" });
});
