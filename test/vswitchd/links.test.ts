import { describe, expect, test } from "vitest";
import { parseScenario } from "../../topology/scenario/load.ts";
import { hasTshark } from "../support/tools.ts";
import { bench, frame } from "./lab.ts";

const switchWith = (...ports: string[]) => ({
  vsctl: `add-br br0 ${ports.map((port) => `-- add-port br0 ${port}`).join(" ")}`,
});

function pair(settings = {}, options = {}) {
  const chassis = { hv1: switchWith("a", "eth0"), hv2: switchWith("b", "eth0") };
  return bench({ chassis, links: { wire: { ends: ["hv1/eth0", "hv2/eth0"], ...settings } } }, options);
}

test("a cut takes the carrier from both ends, and a silent one from neither", () => {
  const { step, vsctl, reach, dropOf } = pair();
  const states = () => ["hv1", "hv2"].map((name) => vsctl(name, "get Interface eth0 link_state").trim());
  step({ cut: "wire" });
  expect([states(), dropOf("a", frame(1))?.code]).toEqual([["down", "down"], "link-down"]);
  step({ mend: "wire" });
  expect([states(), reach("a", frame(1))]).toEqual([["up", "up"], ["b"]]);
  step({ cut: { link: "wire", silently: true } });
  expect([states(), reach("a", frame(1))]).toEqual([["up", "up"], []]);
  expect(vsctl("hv1", "get Interface eth0 statistics:tx_dropped")).toBe("2\n");
});

test.each([
  [{ down: "hv2" }, "the chassis of hv2/eth0 is down"],
  [{ ofctl: { hv2: "mod-port br0 eth0 down" } }, "hv2/eth0 is turned off"],
  [{ vsctl: { hv2: "del-port eth0" } }, "there is no port hv2/eth0"],
])("after %j the link is down", (keys, reason) => {
  const { step, vsctl, dropOf } = pair();
  step(keys);
  expect(vsctl("hv1", "get Interface eth0 link_state")).toBe("down\n");
  expect(dropOf("a", frame(1))?.reason).toContain(reason);
});

test("an MTU leaves out the Ethernet header and a tag, and either port may have a smaller one", () => {
  const { reach, dropOf, vsctl } = pair({ mtu: 1000 });
  expect(reach("a", frame(1, 2, 1000))).toEqual(["b"]);
  expect(dropOf("a", frame(1, 2, 1001))).toMatchObject({ code: "mtu", reason: expect.stringContaining("link wire") });
  vsctl("hv1", "set Port a tag=5");
  expect(reach("a", frame(1, 2, 1000))).toEqual(["b"]);
  for (const [name, mtu] of [
    ["hv2", 900],
    ["hv1", 800],
  ] as const) {
    vsctl(name, `set Interface eth0 mtu_request=${mtu}`);
    expect([reach("a", frame(1, 2, mtu)), reach("a", frame(1, 2, mtu + 1))]).toEqual([["b"], []]);
  }
});

test("a step waits for delayed frames, and for no protocol's", () => {
  const { burst, vsctl, lab } = pair({ delay: "1500ms" });
  for (const name of ["hv1", "hv2"]) vsctl(name, "set Interface eth0 bfd:enable=true");
  expect(burst("a", [frame(1), frame(1)])).toMatchObject([{ time: 1500 }, { time: 1500 }]);
  expect(lab.network.clock.now).toBe(1500);
});

test("a link with a delay holds only so much", () => {
  const { lab } = pair({ delay: "1ms", mtu: 65_535 }, { capture: false });
  const large = frame(1, 2, 65_010);
  let arrived = 0;
  lab.context.wires.listen(() => arrived++);
  for (let count = 0; count < 4100; count++) lab.network.endpoints.get("a")!.send(large);
  lab.network.drain();
  expect([arrived, lab.warnings[0].message]).toEqual([4096, expect.stringContaining("already holds 256 MiB")]);
});

test("loss follows the seed", () => {
  const survivors = (seed: number) =>
    pair({ loss: "25%" }, { seed })
      .burst(
        "a",
        Array.from({ length: 1000 }, (_, index) => frame(index)),
      )
      .map(({ frame: bytes }) => bytes[11]);
  expect(Math.abs(survivors(1).length - 750)).toBeLessThan(50);
  expect(survivors(1)).toEqual(survivors(1));
  expect(survivors(2)).not.toEqual(survivors(1));
});

test("a link may join a port to a provider network", () => {
  const hosts = { h: { network: "outside" } };
  const { reach } = bench({ chassis: { hv1: switchWith("a", "eth0") }, hosts, links: { up: ["hv1/eth0", "outside"] } });
  expect([reach("a", frame(1)), reach("h", frame(2, 1))]).toEqual([["h"], ["a"]]);
});

describe.each([
  ["no delay", {}, ""],
  ["a delay", { delay: "1ms" }, ""],
  [
    "a queue",
    {},
    "set Port x qos=@q -- set Port y qos=@q -- --id=@q create QoS type=linux-htb other_config:max-rate=100000",
  ],
])("a loop with %s", (_, settings, extra) => {
  const ring = (flood: boolean) => {
    const each = {
      vsctl: `${switchWith("x", "y", "p").vsctl}\n${extra}`,
      ofctl: flood ? "add-flow br0 actions=flood" : "",
    };
    const link = (from: string, to: string) => ({ ends: [`${from}/x`, `${to}/y`], ...settings });
    return bench({
      chassis: { s1: each, s2: each, s3: each },
      hosts: { a: { ip: "10.0.0.1/24" }, b: { ip: "10.0.0.2/24" } },
      links: { l1: link("s1", "s2"), l2: link("s2", "s3"), l3: link("s3", "s1"), a: ["a", "s1/p"], b: ["b", "s2/p"] },
    });
  };

  test("ends, and is named", () => {
    const { reach, lab } = ring(false);
    expect(reach("a", frame(1)).length).toBeGreaterThan(1000);
    const named = /loop through s1\/br0 → (s2\/br0 → s3|s3\/br0 → s2)\/br0 → s1\/br0$/;
    expect(lab.warnings.map(({ message }) => message)).toEqual([expect.stringMatching(named)]);
  });

  test("ends even when guests answer every copy", () => {
    const { step, lab } = ring(true);
    step({ ping: { from: "a", to: "b" } });
    expect(lab.warnings[0].message).toContain("there is a loop");
  });
});

describe("tunnels over a chassis's own bridge", () => {
  const chassis = (number: number, tunnelPort: string | undefined) => ({
    ip: `192.168.0.${number}`,
    "tunnel-port": tunnelPort,
    vsctl: `add-br phy -- add-port phy eth0 -- add-br br0 -- add-port br0 p${number}
      add-port br0 t -- set Interface t type=geneve options:remote_ip=192.168.0.${3 - number} options:key=9`,
  });
  const lab = (first: string | undefined) =>
    bench({ chassis: { hv1: chassis(1, first), hv2: chassis(2, "phy") }, links: { wire: ["hv1/eth0", "hv2/eth0"] } });

  test.skipIf(!hasTshark)("show on the link and on the underlay", () => {
    const { reach, decode } = lab("phy");
    expect(reach("p1", frame(1))).toEqual(["p2"]);
    for (const name of ["link-wire", "underlay"]) expect(decode(name, "geneve", "ip.dst")).toEqual(["192.168.0.2"]);
  });

  test("cannot be reached from the lab's underlay", () => {
    expect(lab(undefined).dropOf("p1", frame(1))?.reason).toContain("hv2 has a tunnel-port");
  });

  test("end when they lead into themselves", () => {
    const { vsctl, reach, lab: running } = lab("phy");
    vsctl("hv1", "add-port phy self -- set Interface self type=gre options:remote_ip=192.168.0.9");
    expect(reach("p1", frame(1))).toEqual(["p2"]);
    expect(running.warnings[0].message).toContain("loop through the tunnels of hv1");
  });
});

test.each([
  ["l: [hv1/eth0]", "a link has two ends"],
  ["l: [hv1/eth0, hv1/eth0]", "already connected"],
  ["l: [hv1/eth0, hv9/eth0]", 'no chassis named "hv9"'],
  ["l: [hv1/eth0, hv1/eht1]", 'nothing gives hv1 a port named "eht1"'],
  ["l: [hv1/eth0, nobody]", "no host or provider network"],
  ["l: [hv1/eth0, h]", "already connected"],
  ["l: [outside, outside]", "to itself"],
  ["l: {ends: [hv1/eth0, hv1/eth1], loss: 0.5}", "a percentage"],
  ["l: {ends: [hv1/eth0, hv1/eth1], delay: 2m}", "at most 60s"],
])("%s is refused", (line, message) => {
  const text = `chassis: {hv1: ${JSON.stringify(switchWith("eth0", "eth1"))}}\nhosts: {h: {network: outside}}\nlinks:\n  ${line}`;
  const refusal = { message: expect.stringContaining(message), source: expect.objectContaining({ line: 4 }) };
  expect(() => parseScenario(text, "lab.yaml")).toThrow(expect.objectContaining(refusal));
});
