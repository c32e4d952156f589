import { describe, expect, test } from "vitest";
import { hasTshark } from "../support/tools.ts";
import { bench, frame } from "./lab.ts";

const PLAIN = "add-port br0 s0 -- add-port br0 s1";

/** Endpoint a is behind a bond on hv, and b is on tor. */
function lab(bond: string, tor = PLAIN, options = {}) {
  const running = bench(
    {
      chassis: {
        hv: { vsctl: `add-br br0 -- add-port br0 a -- add-bond br0 bond e0 e1 ${bond}` },
        tor: { vsctl: `add-br br0 -- add-port br0 b -- ${tor}` },
      },
      links: { l0: ["hv/e0", "tor/s0"], l1: ["hv/e1", "tor/s1"] },
    },
    options,
  );
  const sent = () =>
    ["e0", "e1"].map((name) => Number(running.vsctl("hv", `get Interface ${name} statistics:tx_bytes`)));
  const active = () => /active member mac: .*\((.*)\)/.exec(running.appctl("hv", "bond/show"))?.[1];
  const works = () => [running.reach("b", frame(2, 1)), running.reach("a", frame(1, 2))].join() === "a,b";
  return { ...running, sent, active, works };
}

describe.each([
  ["", PLAIN],
  ["bond_mode=balance-slb", PLAIN],
  ["bond_mode=balance-slb lacp=active", "add-bond br0 po s0 s1 lacp=passive"],
  ["bond_mode=balance-tcp lacp=passive", "add-bond br0 po s0 s1 lacp=active bond_mode=balance-tcp"],
])("a bond with %j", (bond, tor) => {
  test("passes a broadcast once, in either direction", () => {
    const { reach } = lab(bond, tor);
    expect([reach("a", frame(1)), reach("b", frame(2))]).toEqual([["b"], ["a"]]);
  });

  test("carries on after either cable is cut, even if the far end speaks first", () => {
    const { step, works, reach } = lab(bond, tor);
    reach("a", frame(1));
    for (const link of ["l0", "l1"]) {
      step({ cut: link });
      expect(works()).toBe(true);
      step({ mend: link });
      expect(works()).toBe(true);
    }
    step({ cut: ["l0", "l1"] });
    expect(works()).toBe(false);
  });
});

test("delays keep a member as it was, unless there is no other", () => {
  const { step, wait, active, works, appctl } = lab(
    "bond_downdelay=500 bond_updelay=2000 other_config:bond-primary=e0",
  );
  step({ cut: "l0" });
  wait(499);
  expect([active(), works()]).toEqual(["e0", false]);
  expect(appctl("hv", "bond/show bond")).toContain("member e0: enabled\n  active member\n  downdelay expires in 1 ms");
  wait(1);
  expect([active(), works()]).toEqual(["e1", true]);
  step({ mend: "l0" });
  wait(1999);
  expect(active()).toBe("e1");
  wait(1);
  expect(active()).toBe("e0");
  step({ cut: ["l0", "l1"] });
  wait(500);
  step({ mend: "l1" });
  expect(active()).toBe("e1");
});

test("miimon notices at its next poll", () => {
  const { step, wait, active } = lab("other_config:bond-detect-mode=miimon other_config:bond-miimon-interval=100");
  wait(1030);
  const first = active();
  step({ cut: first === "e0" ? "l0" : "l1" });
  wait(69);
  expect(active()).toBe(first);
  wait(1);
  expect(active()).not.toBe(first);
});

test("two active-backup bonds that choose different cables carry nothing", () => {
  const { dropOf, appctl, works } = lab("", "add-bond br0 po s0 s1");
  appctl("tor", "bond/set-active-member po s1");
  appctl("hv", "bond/set-active-member bond e0");
  expect(dropOf("a", frame(1))).toMatchObject({ code: "bond-duplicate", chassis: "tor" });
  appctl("hv", "bond/set-active-member bond e1");
  expect(works()).toBe(true);
});

test.each([true, false])("balance-slb spreads MACs, and evens out their load (cache: %s)", (cache) => {
  const { burst, sent, wait, lab: running } = lab("bond_mode=balance-slb", PLAIN, { cache });
  // Buckets are handed out in turn, so these two heavy senders start on one member.
  const round = () =>
    burst(
      "a",
      [1, 2, 3].flatMap((mac) => Array(mac === 2 ? 1 : 200).fill(frame(mac, 9, 986))),
    );
  round();
  expect(sent().toSorted((a, b) => a - b)).toEqual([1000, 400_000]);
  wait(10_000);
  const before = sent();
  round();
  expect(
    sent()
      .map((bytes, index) => bytes - before[index])
      .sort((a, b) => a - b),
  ).toEqual([200_000, 201_000]);
  wait(3_600_000);
  expect(running.network.clock.nextDue).toBeUndefined();
});

describe("LACP", () => {
  test.each([
    ["lacp=active", PLAIN, "LACP has found no partner"],
    ["lacp=passive", "add-bond br0 po s0 s1 lacp=passive", "LACP has found no partner"],
    ["bond_mode=balance-tcp", PLAIN, "balance-tcp needs LACP"],
  ])("%s against %s is disabled", (bond, tor, reason) => {
    const { wait, dropOf } = lab(bond, tor);
    wait(3000);
    expect(dropOf("a", frame(1))).toMatchObject({ code: "bond", reason: expect.stringContaining(reason) });
  });

  test("falls back to active-backup, until a partner appears", () => {
    const { wait, works, vsctl, appctl } = lab("lacp=active bond_mode=balance-tcp other_config:lacp-fallback-ab=true");
    wait(3000);
    expect([works(), appctl("hv", "bond/show")]).toEqual([true, expect.stringContaining("lacp_status: configured")]);
    vsctl("tor", "del-port s0 -- del-port s1 -- add-bond br0 po s0 s1 lacp=active");
    expect([works(), appctl("hv", "bond/show")]).toEqual([true, expect.stringContaining("lacp_status: negotiated")]);
  });

  test.each([
    ["fast", 3000],
    ["slow", 90_000],
  ])("with %s timing finds a silent failure in %d ms", (time, milliseconds) => {
    const { step, wait, vsctl } = lab(
      `lacp=active other_config:lacp-time=${time}`,
      "add-bond br0 po s0 s1 lacp=passive",
    );
    const current = () => vsctl("hv", "get Interface e0 lacp_current -- get Interface e1 lacp_current");
    step({ cut: { link: "l0", silently: true } });
    wait(milliseconds - 1);
    expect(current()).toBe("true\ntrue\n");
    wait(1);
    expect(current()).toBe("false\ntrue\n");
  });

  test("leaves out a member that leads to another system", () => {
    const tor = "add-port br0 s0 lacp=active -- add-br br1 -- add-port br1 s1 lacp=active";
    expect(
      lab("lacp=active", tor)
        .appctl("hv", "lacp/show")
        .match(/current (?:at|de)tached/g)
        ?.sort(),
    ).toEqual(["current attached", "current detached"]);
  });

  test.skipIf(!hasTshark)("sends frames that tshark reads", () => {
    const bond = "lacp=active other_config:lacp-system-id=02:00:00:00:00:07 other_config:lacp-system-priority=9";
    const { wait, decode } = lab(bond, "add-bond br0 po s0 s1 lacp=passive other_config:lacp-time=fast");
    wait(2000);
    const frames = decode(
      "link-l0",
      "lacp.actor.sys_priority == 9",
      "lacp.actor.sysid",
      "lacp.actor.state",
      "lacp.partner.state",
    );
    expect(frames.at(-1)).toBe("02:00:00:00:00:07 0x3d 0x3e");
  });
});

test("a member with a BFD fault is not used", () => {
  const { vsctl, step, wait, works } = lab("other_config:bond-primary=e0");
  vsctl("hv", "set Interface e0 bfd:enable=true");
  vsctl("tor", "set Interface s0 bfd:enable=true");
  expect(works()).toBe(true);
  step({ cut: { link: "l0", silently: true } });
  expect(works()).toBe(false);
  wait(4000);
  expect(works()).toBe(true);
});

test("a bond can gain and lose members", () => {
  const { vsctl, works, appctl } = lab("");
  vsctl("hv", "add-bond-iface bond d0");
  expect(appctl("hv", "bond/show")).toContain("member d0");
  vsctl("hv", "del-bond-iface d0 -- del-bond-iface e0");
  expect([works(), appctl("hv", "bond/show")]).toEqual([true, ""]);
});
