import { describe, expect, test, vi } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { hasRealSwitch } from "../support/real-switch.ts";
import { hasTshark } from "../support/tools.ts";
import { bench, frame } from "./lab.ts";
import { withRealBridges } from "./real-bridges.ts";

interface Mesh {
  readonly priorities: number[];
  /** Two bridges, and the cost of the port at each end. */
  readonly wires: [number, number, number, number][];
}

const TRIANGLE: Mesh = {
  priorities: [8, 8, 8],
  wires: [
    [0, 1, 2, 2],
    [1, 2, 2, 2],
    [0, 2, 2, 2],
  ],
};

/** It is connected, and may have parallel wires and wires from a bridge to itself. */
function randomMesh(seed: number): Mesh {
  const random = new Random(seed);
  const size = 3 + random.below(4);
  const wire = (a: number, b: number): Mesh["wires"][number] => [a, b, 1 + random.below(3), 1 + random.below(3)];
  const tree = Array.from({ length: size - 1 }, (_, index) => wire(index + 1, random.below(index + 1)));
  const more = Array.from({ length: 1 + random.below(5) }, () => wire(random.below(size), random.below(size)));
  return { priorities: Array.from({ length: size }, () => 7 + random.below(3)), wires: [...tree, ...more] };
}

/** Bridge N has the endpoint hN. Wire N joins the ports aN and zN. */
function commands({ priorities, wires }: Mesh, protocolOf: (bridge: number) => string): string[] {
  const port = (bridge: number, name: string, number: number, cost: number) => {
    const key = `other_config:${protocolOf(bridge)}`;
    return `add-port b${bridge} ${name} ${key}-port-num=${number} ${key}-path-cost=${cost}`;
  };
  return [
    ...priorities.map((priority, n) => {
      const settings = `${protocolOf(n)}_enable=true other_config:${protocolOf(n)}-priority=${4096 * priority}`;
      return `add-br b${n} -- set Bridge b${n} ${settings} other_config:hwaddr=02:00:00:00:00:0${n + 1} -- ${port(n, `h${n}`, 99, 1)}`;
    }),
    ...wires.map(
      ([a, z, near, far], n) => `${port(a, `a${n}`, 2 * n + 1, near)} -- ${port(z, `z${n}`, 2 * n + 2, far)}`,
    ),
  ];
}

function lab(mesh: Mesh, protocolOf: (bridge: number) => string, link = {}) {
  const links = Object.fromEntries(mesh.wires.map((_, n) => [`w${n}`, { ends: [`hv/a${n}`, `hv/z${n}`], ...link }]));
  return bench({ chassis: { hv: { vsctl: commands(mesh, protocolOf).join("\n") } }, links });
}

function reachable({ wires }: Mesh, cut: Set<number>): string[] {
  const found = new Set([0]);
  for (const bridge of found) {
    wires.forEach(([a, z], n) => !cut.has(n) && (a === bridge || z === bridge) && found.add(a).add(z));
  }
  return [...found]
    .slice(1)
    .map((bridge) => `h${bridge}`)
    .sort();
}

describe.each(["stp", "rstp"])("%s", (protocol) => {
  test.skipIf(!hasRealSwitch).each([
    ["a triangle", TRIANGLE],
    ["a mesh", randomMesh(1)],
    ["another mesh", randomMesh(6)],
  ])(
    "elects the root and blocks the ports of %s as Open vSwitch does",
    async (_, mesh) => {
      const ours = lab(mesh, () => protocol);
      ours.wait(60_000);
      const lines = (text: string) =>
        text
          .split("\n")
          .map((line) => line.trimEnd())
          .sort();
      await withRealBridges(async ({ vsctl, appctl, cable }) => {
        vsctl(commands(mesh, () => protocol).join(" -- "));
        mesh.wires.forEach((__, n) => cable(`a${n}`, `z${n}`));
        appctl("netdev-dummy/set-admin-state up");
        const agree = () => {
          appctl("time/warp 10000 250");
          for (const n of mesh.priorities.keys()) {
            expect(lines(appctl(`${protocol}/show b${n}`))).toEqual(lines(ours.appctl("hv", `${protocol}/show b${n}`)));
          }
        };
        await vi.waitFor(agree, { timeout: 40_000 });
      });
    },
    90_000,
  );

  test.skipIf(!hasTshark)("sends frames that tshark reads", () => {
    const { wait, step, decode } = lab(TRIANGLE, () => protocol);
    wait(40_000);
    step({ cut: "w0" });
    wait(40_000);
    const frames = decode("link-w1", "stp", "stp.version", "stp.root.hw", "stp.root.cost", "stp.bridge.hw");
    expect(frames.at(-1)).toBe(`${protocol === "stp" ? 0 : 2} 02:00:00:00:00:01 2 02:00:00:00:00:03`);
  });

  test("finds a silent failure once what it heard has aged", () => {
    const { wait, step, reach } = lab(TRIANGLE, () => protocol);
    wait(60_000);
    step({ cut: { link: "w2", silently: true } });
    expect(reach("h0", frame(1))).toEqual(["h1"]);
    wait(protocol === "stp" ? 50_000 : 6000);
    expect(reach("h0", frame(1))).toEqual(["h1", "h2"]);
  });

  test("forgets addresses when the tree changes", () => {
    const { wait, step, reach } = lab(TRIANGLE, () => protocol);
    wait(80_000);
    reach("h2", frame(3));
    step({ cut: "w2" });
    wait(protocol === "stp" ? 32_000 : 0);
    expect(reach("h1", frame(2, 3))).toContain("h2");
  });
});

test.each([
  ["STP", () => "stp", {}],
  ["RSTP", () => "rstp", {}],
  ["RSTP with delays", () => "rstp", { delay: "7ms" }],
  ["a mix", (bridge: number) => (bridge % 2 ? "stp" : "rstp"), {}],
])("under %s a broadcast reaches all that it can exactly once, as cables are cut and mended", (_, protocolOf, link) => {
  for (let seed = 1; seed <= 12; seed++) {
    const [mesh, random, cut] = [randomMesh(seed), new Random(seed), new Set<number>()];
    const { step, wait, reach } = lab(mesh, protocolOf, link);
    for (let round = 0; round < 4; round++) {
      wait(90_000);
      expect(reach("h0", frame(1)), `seed ${seed}, round ${round}`).toEqual(reachable(mesh, cut));
      const wire = random.below(mesh.wires.length);
      step({ [cut.delete(wire) ? "mend" : (cut.add(wire), "cut")]: `w${wire}` });
    }
  }
});

test("STP listens, then learns without forwarding, and reports as Open vSwitch does", () => {
  const { wait, dropOf, appctl, vsctl } = lab(TRIANGLE, () => "stp");
  expect([dropOf("h0", frame(1))?.reason, appctl("hv", "fdb/show b0")]).toEqual([
    "STP has port h0 in the listening state",
    expect.not.stringContaining("0a:00"),
  ]);
  wait(15_000);
  expect([dropOf("h0", frame(1))?.reason, appctl("hv", "fdb/show b0")]).toEqual([
    "STP has port h0 in the learning state",
    expect.stringContaining("0a:00:00:00:00:01"),
  ]);
  expect(vsctl("hv", "get Bridge b2 status -- get Port z1 status:stp_role status:stp_state")).toBe(
    '{stp_bridge_id="8000.020000000003", stp_designated_root="8000.020000000001", stp_root_path_cost="2"}\nalternate\nblocking\n',
  );
});

test("RSTP reports as Open vSwitch does, and lets go when it is turned off", () => {
  const { wait, vsctl, reach, lab: running } = lab(TRIANGLE, () => "rstp");
  wait(5000);
  expect(vsctl("hv", "get Port z1 rstp_status")).toBe(
    '{rstp_designated_bridge_id="8.000.020000000002", rstp_designated_path_cost="2", rstp_designated_port_id="8003", ' +
      'rstp_port_id="8004", rstp_port_role=Alternate, rstp_port_state=Discarding}\n',
  );
  vsctl("hv", [0, 1, 2].map((n) => `set Bridge b${n} rstp_enable=false`).join(" -- "));
  expect([vsctl("hv", "get Port z1 rstp_status"), running.network.clock.nextDue]).toEqual(["{}\n", undefined]);
  expect(reach("h0", frame(1)).length).toBeGreaterThan(1000);
});

test("an RSTP port that is set as an edge forwards as soon as its link comes up", () => {
  const ports = ["a", "b"].map((name) => `add-port br0 ${name} other_config:rstp-port-admin-edge=true`).join("\n");
  const { reach, ofctl } = bench({
    chassis: { hv: { vsctl: `add-br br0 -- set Bridge br0 rstp_enable=true\n${ports}` } },
  });
  ofctl("hv", "mod-port br0 a down\nmod-port br0 b down\nmod-port br0 a up\nmod-port br0 b up");
  expect(reach("a", frame(1))).toEqual(["b"]);
});

test("a port that takes no part forwards at once", () => {
  const ports = ["a", "b"].map((name) => `add-port br0 ${name} other_config:stp-enable=false`).join("\n");
  const { reach } = bench({
    chassis: { hv: { vsctl: `add-br br0 -- set Bridge br0 stp_enable=true\n${ports}\nadd-port br0 c` } },
  });
  expect(reach("a", frame(1))).toEqual(["b"]);
});
