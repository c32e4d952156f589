/** The built command, with a 1 GB heap, meets input that is past a limit. */
import { spawnSync } from "node:child_process";
import { closeSync, openSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { MAX_CAPTURED_PACKETS, PCAP_RECORD_SIZE } from "../../datapath/capture/format.ts";
import { writePcap } from "../../datapath/capture/pcap-writer.ts";
import { NETWORK, scratch } from "../support/cli.ts";

const { save, build } = scratch();
let program = "";
beforeAll(() => void (program = build()));

function run(scenario: string, megabytes = 1024) {
  const args = [`--max-old-space-size=${megabytes}`, program, "run", scenario];
  // The time only ends a hang. It is far more than any of these takes.
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 110_000 });
  return { status, printed: stdout + stderr };
}

/** A file of zeroes, after `start`, that takes no room on most disks. */
function hollow(name: string, size: number, start: string | Uint8Array = ""): string {
  const file = save(name, start);
  truncateSync(file, size);
  return file;
}

const range = <T>(count: number, item: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => item(index));
const lab = (text: string) => save("lab.yaml", text);
const withStep = (step: string) => lab(`${NETWORK}steps:\n  - ${step}\n`);
const withAcl = (match: string) =>
  lab(`${NETWORK}    acls: [{direction: to-lport, priority: 1, action: drop, match: '${match}'}]
steps: [ping: {from: a, to: b}]\n`);
const withSwitch = (ofctl: string) => lab(`chassis: {hv1: {vsctl: add-br br0, ofctl: '${ofctl}'}}\n`);
const replaying = (pcap: string) => withStep(`replay: {from: a, pcap: '${pcap}'}`);

const ALIAS_BOMB = ["a0: &a0 [x, x]", ...range(40, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)].join("\n");
const GZIP_BOMB = Buffer.concat(Array(1025).fill(gzipSync(Buffer.alloc(2 ** 20))));
const BFD = `chassis: {hv1: {}, gw1: {}, gw2: {}}
switches: {s: {ports: {a: {ip: 10.0.0.2/24, chassis: hv1}}}}
routers: {r: {ports: {rp: {switch: s, ip: 10.0.0.1/24, gateway-chassis: [gw1, gw2]}}}}
`;

test.each<[string, () => string, string]>([
  ["an alias bomb", () => lab(ALIAS_BOMB), "aliases repeat more than"],
  ["deep YAML", () => lab(`name: ${"[".repeat(1e6)}`), "levels deep"],
  ["a deep match", () => withAcl(`${"(".repeat(1e5)}ip${")".repeat(1e5)}`), "deep"],
  ["deep actions", () => lab(`logical-flows: {s: {ingress: [actions: '${"clone { ".repeat(1e5)}']}}`), "deep"],
  ["a deep flow", () => withSwitch(`add-flow br0 actions=${"clone(".repeat(1e5)}${")".repeat(1e5)}`), "deep"],
  ["a large scenario", () => hollow("large.yaml", 2 ** 30), "larger than 64 MiB"],
  ["many values", () => lab(`name: [${"{},".repeat(2e7)}]\n`), "more than 2000000 values"],
  ["many tokens", () => lab(`name: &a [${"a,".repeat(2e7)}]\n`), "more than 1000000 tokens"],
  ["many lines", () => lab(`nbctl: |\n  show${"\n".repeat(6e7)}`), "more than 4000000 lines"],
  ["a long line", () => lab(`nbctl: |\n  ${"a ".repeat(2e7)}\n`), "longer than 4000000 characters"],
  ["a large capture", () => replaying(hollow("large.pcap", 2 ** 30 + 1)), "larger than 1024 MiB"],
  [
    "many packets",
    () => replaying(hollow("many.pcap", 2 * MAX_CAPTURED_PACKETS * PCAP_RECORD_SIZE, writePcap([]))),
    "more than 2000000 packets",
  ],
  ["a large database", () => lab(`northbound: '${hollow("large.db", 2 ** 30 + 1)}'`), "larger than 1024 MiB"],
  [
    "a packed database",
    () => lab(`northbound: '${save("packed.db", GZIP_BOMB)}'`),
    "unpacked, is larger than 1024 MiB",
  ],
  ["a large file of flows", () => withSwitch(`add-flows br0 ${hollow("large.flows", 2 ** 28 + 1)}`), "larger than 256"],
  ["an endless wait", () => lab(`${BFD}steps: [wait: 365d]`), "timers would fire more than"],
])("%s is refused", (_, scenario, message) => {
  expect(run(scenario())).toEqual({ status: 2, printed: expect.stringContaining(message) });
});

test.each<[string, () => string]>([
  [
    "flows",
    () => withSwitch(`add-flows br0 ${save("many.flows", range(6e5, (n) => `reg0=${n},actions=1`).join("\n"))}`),
  ],
  ["rows", () => lab(`nbctl: |\n${range(6e5, (n) => `  ls-add s${n}\n`).join("")}`)],
])("more %s than the heap holds are refused", (_, scenario) => {
  expect(run(scenario(), 160)).toEqual({ status: 2, printed: expect.stringContaining("does not fit in Node's heap") });
});

test("standard input that goes on and on is refused", () => {
  const input = openSync(hollow("endless.pcap", 2 ** 30 + 1), "r");
  const { status, stderr } = spawnSync(process.execPath, [program, "decode", "-"], {
    stdio: [input],
    encoding: "utf8",
  });
  closeSync(input);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining("larger than 1024 MiB") });
});

test("a match whose cross product explodes is skipped, with a warning", () => {
  const clause = (bit: number) => `(((reg0[${bit}] || reg1[${bit}]) && reg2[${bit}]) || reg3[${bit}])`;
  const match = range(30, clause).join(" && ");
  expect(run(withAcl(match))).toEqual({ status: 0, printed: expect.stringContaining("expands to more than") });
});

test("a broadcast storm that doubles at every switch ends, with a warning", () => {
  const chassis = range(6, (n) => `  hv${n}: {bridge-mappings: {east: br0, west: br0, north: br0}}\n`).join("");
  const steps = 'steps: [send: {from: h, hex: "ffffffffffff0a000000000188b50000"}]';
  const storm = lab(`chassis:\n${chassis}hosts: {h: {network: east}}\n${steps}`);
  expect(run(storm)).toEqual({ status: 0, printed: expect.stringContaining("there is a loop through") });
});

test("two routers that reset each other's resets stop, with a warning", () => {
  const routers = lab(`switches: {s: {ports: {a: {ip: 10.0.0.2/24, chassis: hv1}}}}
chassis: {hv1: {}}
routers: {r1: {ports: {r1-s: {switch: s, ip: 10.0.0.1/24, mac: "0a:00:00:00:00:01"}}}}
nbctl: |
  lr-add r2 -- lrp-add r2 r2-r1 0a:00:00:00:00:03 100.64.0.2/24 peer=r1-r2
  lrp-add r1 r1-r2 0a:00:00:00:00:02 100.64.0.1/24 peer=r2-r1
  lr-route-add r2 0.0.0.0/0 100.64.0.1
steps:
  - name: a SYN to r1 in the name of r2
    send: {from: a, hex: "0a00000000010a00000000040800450000280001000040060c8d644000020a0000019d201f90000003e8000000005002200000000000"}`);
  expect(run(routers)).toEqual({ status: 0, printed: expect.stringContaining("a loop through the controller on hv1") });
});

test("a wait within the limit runs", () => {
  expect(run(lab(`${BFD}steps: [wait: 2h]`)).status).toBe(0);
});
