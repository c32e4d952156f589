/** What the transcripts cannot show: places, hints, warnings and waiting. */
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { runNbctl } from "../../topology/ctl/nbctl/nbctl.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";

function setUp() {
  const db = createNorthbound(new Random(1));
  const warnings: Warning[] = [];
  const context = { warn: (warning: Warning) => warnings.push(warning), readFile: () => "", sync: vi.fn() };
  const run = (text: string) =>
    splitCommands(text, { file: "lab.yaml", line: 1 })
      .map(({ words, source }) => runNbctl(db, words, { ...context, source }))
      .join("");
  run("ls-add blue\nlsp-add blue vm1\nlr-add r -- lrp-add r r1 0a:00:00:00:00:01 10.0.0.1/24");
  return { db, run, warnings, context };
}

test.each([
  ["ls-add red -- lsp-ad red vm2", "lsp-ad", '"lsp-add"'],
  ["lsp-add bleu vm2", "bleu", '"blue"'],
  ["--may-exits ls-add blue", "--may-exits", '"--may-exist"'],
  ["acl-add blue to-lport 1 ip alow", "alow", '"allow"'],
  ["acl-add blue to-lport 1 tcp.dst == 22 drop", "22", "Quote"],
  ["--severity=inf acl-add blue to-lport 1 ip drop", "--severity", '"info"'],
  ["list Logical_Swich", "Logical_Swich", '"Logical_Switch"'],
  ["set Logical_Switch_Port vm2 tag=1", "vm2", '"vm1"'],
  ["set Logical_Switch_Port vm1 tag=1 adresses=a", "adresses", '"addresses"'],
  ["set Logical_Switch_Port vm1 addresses=0a:00", "addresses", "double quotes"],
  ["add Logical_Switch blue ports vm1", "vm1", "--id=@x"],
  ["add Logical_Switch blue acls @a", "@a", "--id=@a create"],
])("%s points at %s", (line, word, hint) => {
  const { db, run } = setUp();
  const { version } = db;
  const source = { file: "lab.yaml", line: 1, column: line.indexOf(word) + 1 };
  expect(() => run(line)).toThrow(expect.objectContaining({ source, hint: expect.stringContaining(hint) }));
  expect([db.version, db.count("Logical_Switch"), db.count("ACL")]).toEqual([version, 1, 0]);
});

test.each([
  ["--db=unix:nb.sock ls-list", "--db has no effect"],
  ["lsp-set-options vm1 stray", '"stray" is ignored'],
  ["create ACL direction=to-lport action=drop", "row is dropped"],
  ["destroy Logical_Switch_Port vm1", "row stays"],
  ["acl-del blue to-lport 1 ip", "none is deleted"],
  ["--apply-after-lb acl-add blue to-lport 1 ip drop", "no effect"],
])("%s warns", (line, message) => {
  const { run, warnings } = setUp();
  run(line);
  expect(warnings.map((warning) => warning.message)).toEqual([expect.stringContaining(message)]);
});

test("a row remembers its line", () => {
  expect(setUp().db.find("Logical_Switch_Port", "name", "vm1")?._source?.line).toBe(2);
});

test.each([
  ["--wait=hv ls-add red", 1, 1],
  ["--wait=sb sync", 1, 1],
  ["--wait=sb ls-list", 0, 1],
  ["--wait=hv --dry-run ls-add red", 0, 0],
  ["sync -- ls-add red", 0, 0],
])("%s raises nb_cfg to %i and waits %i time(s)", (line, sequence, waits) => {
  const { db, run, context } = setUp();
  run(line);
  expect(db.first("NB_Global")?.nb_cfg).toBe(sequence);
  expect(context.sync).toHaveBeenCalledTimes(waits);
});

test("wait-until lets the lab catch up, and fails if that is not enough", () => {
  const { db, run, context } = setUp();
  expect(() => run("wait-until Logical_Switch_Port vm1 up=true")).toThrow("does not hold");
  context.sync.mockImplementation(() => db.update(db.first("Logical_Switch_Port")!, { up: true }));
  expect(run("wait-until Logical_Switch_Port vm1 up=true")).toBe("");
});

test("names that mean something to JavaScript are plain text", () => {
  const { run } = setUp();
  run("ls-add __proto__ -- set Logical_Switch __proto__ external_ids:__proto__=constructor");
  expect(run("get Logical_Switch __proto__ external_ids")).toBe("{__proto__=constructor}\n");
  for (const line of ["constructor", "list constructor", "get NB_Global . __proto__"]) {
    expect(() => run(line)).toThrow(InputError);
  }
});

test("any command with any arguments either runs or is refused as bad input", () => {
  const { db, run, context } = setUp();
  const commands = run("--help").match(/(?<=^ {2}(?:\[\S+ )*)[a-z][\w-]*/gm)!;
  const samples = 'blue vm1 r r1 ACL Logical_Switch ports name=x @x 1 -1 ip drop snat to-lport 10.0.0.2 ::/0 [ { " =';
  const line = fc.tuple(
    fc.constantFrom(...commands),
    fc.array(fc.constantFrom("", ...samples.split(" ")), { maxLength: 5 }),
  );
  const property = fc.property(line, ([command, args]) => {
    try {
      runNbctl(db, ["--dry-run", command, ...args], context);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  expect(commands).toContain("lr-nat-add");
  fc.assert(property, { seed: 1, numRuns: 4000 });
});
