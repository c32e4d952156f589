import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { candidates } from "../../../sim/cli/completion/candidates.ts";
import { NETWORK, scratch } from "../../support/cli.ts";
import { hasTools } from "../../support/tools.ts";

const { folder, save, ovnlab, build } = scratch();
const lab = save("lab.yaml", `${NETWORK}steps:\n- {name: "a $(odd) name", wait: 1s}\n- wait: 1s\n`);

test.each([
  ["ru", ["run"]],
  ["help tr", ["trace"]],
  ["run --sh", ["--shard"]],
  ["run --th", []],
  ["run --level ", ["summary", "logical", "openflow"]],
  ["run --junit ", []],
  ["run ", []],
  ["trace --level logical FILE a ", ["a", "b"]],
  ["trace FILE a b t", ["tcp/80"]],
  ["trace FILE --after ", ["a $(odd) name", "2", "last"]],
  ["trace missing.yaml ", []],
  ["ofctl FILE ", ["hv1", "hv2"]],
  ["completion ", ["bash", "zsh", "fish"]],
  ["nonsense ", []],
])("%j completes to %j", async (line, words) => {
  const typed = line.split(" ").map((word) => (word === "FILE" ? lab : word));
  const stdout = words.map((word) => `${word}\n`).join("");
  expect(await ovnlab(["completion", "--words", "--", ...typed])).toEqual({ status: 0, stdout, stderr: "" });
});

test("a new command is completed from its declaration alone", () => {
  const options = { format: { value: "svg|dot", description: "" } };
  const draw = { name: "draw", operands: "FILE [CHASSIS]", summary: "", details: "", options, run: () => 0 };
  expect(candidates([draw], ["draw", "--format", ""])).toEqual(["svg", "dot"]);
  expect(candidates([draw], ["draw", lab, ""])).toEqual(["hv1", "hv2"]);
});

describe.skipIf(process.platform === "win32")("in a real shell", () => {
  beforeAll(() => chmodSync(save("bin/ovnlab", `#!/bin/sh\nexec '${process.execPath}' '${build()}' "$@"\n`), 0o755));
  const shell = (program: string, script: string) => {
    const env = { PATH: join(folder, "bin") + delimiter + process.env.PATH, HOME: folder };
    return execFileSync(program, ["-c", script], { cwd: folder, env, encoding: "utf8" });
  };

  test.skipIf(!hasTools("bash"))("bash quotes what it offers", () => {
    const script = `eval "$(ovnlab completion bash)"
      COMP_WORDS=(ovnlab trace lab.yaml --after = a); COMP_CWORD=5; _ovnlab ovnlab; printf '%s\\n' "\${COMPREPLY[@]}"`;
    expect(shell("bash", script)).toBe("a\\ \\$\\(odd\\)\\ name\n");
  });

  test.skipIf(!hasTools("zsh"))("zsh registers it, and offers names or else files", () => {
    const script = `autoload compinit; compinit -uD; eval "$(ovnlab completion zsh)"
      compadd() { print -l \${(P)2} }; _files() { print files }
      words=(ovnlab ofctl lab.yaml ""); CURRENT=4; $_comps[ovnlab]; words=(ovnlab run ""); CURRENT=3; $_comps[ovnlab]`;
    expect(shell("zsh", script)).toBe("hv1\nhv2\nfiles\n");
  });

  test.skipIf(!hasTools("fish"))("fish offers names or else files", () => {
    const script = "ovnlab completion fish | source; complete -C 'ovnlab ofctl lab.yaml '; complete -C 'ovnlab run la'";
    expect(shell("fish", script)).toBe("hv1\nhv2\nlab.yaml\n");
  });
});
