import { describe, expect, test } from "vitest";
import { encodeLldpdu } from "../../datapath/lldp/lldpdu.ts";
import { hasTshark } from "../support/tools.ts";
import { bench, frame } from "./lab.ts";

function pair(near: string, far: string) {
  const host = (endpoint: string, settings: string) => ({
    vsctl: `add-br br0 -- add-port br0 ${endpoint} -- add-port br0 eth0 -- set Interface eth0 external_ids:a=b ${settings}`,
  });
  const running = bench({
    chassis: { hv1: host("a", near), hv2: host("b", far) },
    links: { wire: ["hv1/eth0", "hv2/eth0"] },
  });
  const get = (columns: string) => running.vsctl("hv1", `get Interface eth0 ${columns}`).trim().split("\n");
  /** Sends a frame from b each second. */
  const chatter = (seconds: number) => {
    for (let second = 0; second < seconds; second++) {
      running.reach("b", frame(2));
      running.wait(1000);
    }
  };
  return { ...running, get, chatter };
}

describe("CFM", () => {
  const EXTENDED = "other_config:cfm_extended=true";

  test.each([
    ["cfm_mpid=2", "[]", "[2]"],
    ["", "[recv]", "[]"],
    ["cfm_mpid=1", "[loopback]", "[1]"],
    ["cfm_mpid=2 other_config:cfm_interval=100", "[interval, rdi]", "[2]"],
    [`cfm_mpid=2 ${EXTENDED}`, "[recv]", "[]"],
  ])("against %j has the faults %s", (far, faults, remotes) => {
    const { wait, get } = pair("cfm_mpid=1", far);
    wait(8000);
    expect(get("cfm_fault cfm_fault_status cfm_remote_mpids")).toEqual([String(faults !== "[]"), faults, remotes]);
  });

  test("counts flaps, and loses health while messages are lost", () => {
    const { wait, step, get } = pair("cfm_mpid=1", "cfm_mpid=2");
    wait(42_500);
    expect(get("cfm_health cfm_flap_count")).toEqual(["100", "0"]);
    step({ cut: { link: "wire", silently: true } });
    wait(10_000);
    step({ mend: "wire" });
    wait(11_000);
    const [health, flaps, fault] = get("cfm_health cfm_flap_count cfm_fault");
    expect([Number(health) < 60, flaps, fault]).toEqual([true, "2", "false"]);
  });

  test("in extended mode has wide IDs, and can tell the other end not to use the link", () => {
    const { wait, get, lab } = pair(
      `cfm_mpid=1 ${EXTENDED}`,
      `cfm_mpid=5000000000 ${EXTENDED} other_config:cfm_opstate=down`,
    );
    wait(4000);
    expect(get("cfm_fault cfm_remote_mpids cfm_remote_opstate")).toEqual(["false", "[5000000000]", "down"]);
    expect(lab.network.chassisNamed("hv1").switch.portNamed("eth0")!.live).toBe(false);
  });

  test("on demand takes traffic for a sign of life, but not for ever", () => {
    const { wait, vsctl, get, chatter } = pair(
      `cfm_mpid=1 ${EXTENDED} other_config:cfm_demand=true`,
      `cfm_mpid=2 ${EXTENDED}`,
    );
    wait(4000);
    vsctl("hv2", "clear Interface eth0 cfm_mpid");
    chatter(90);
    expect(get("cfm_fault")).toEqual(["false"]);
    chatter(20);
    expect(get("cfm_fault")).toEqual(["true"]);
  });

  test.skipIf(!hasTshark)("sends frames that tshark reads", () => {
    const { wait, decode } = pair("cfm_mpid=7 other_config:cfm_ccm_vlan=9 other_config:cfm_ccm_pcp=5", "");
    wait(4000);
    const fields = ["vlan.id", "vlan.priority", "cfm.ccm.ma.ep.id", "cfm.maid.ma.name.string", "cfm.flags.rdi"];
    expect(decode("link-wire", "cfm", ...fields).slice(-2)).toEqual(["9 5 7 ovs 0", "9 5 7 ovs 1"]);
  });
});

describe("BFD", () => {
  test("forwards for as long as data arrives, if it is told to", () => {
    const { vsctl, get, chatter, wait } = pair("bfd:enable=true bfd:forwarding_if_rx=true", "bfd:enable=true");
    vsctl("hv2", "set Interface eth0 bfd:enable=false");
    chatter(10);
    expect(get("bfd_status:state bfd_status:forwarding")).toEqual(["down", '"true"']);
    wait(5000);
    expect(get("bfd_status:forwarding")).toEqual(['"false"']);
  });

  test("slows down while no data arrives", () => {
    const { appctl, chatter, wait, get } = pair("bfd:enable=true bfd:decay_min_rx=5000", "bfd:enable=true");
    const interval = () => /TX Interval: Approx (\d+)/.exec(appctl("hv2", "bfd/show eth0"))?.[1];
    wait(20_000);
    expect(interval()).toBe("5000");
    chatter(10);
    expect([interval(), ...get("bfd_status:flap_count")]).toEqual(["1000", '"1"']);
  });

  test.skipIf(!hasTshark)("can mark its frames as control traffic in Geneve", () => {
    const vsctl =
      "add-br br0 -- add-port br0 t -- set Interface t type=geneve options:remote_ip=10.0.0.9 bfd:enable=true bfd:oam=true";
    expect(bench({ chassis: { hv: { vsctl } } }).decode("underlay", "bfd", "geneve.flags.oam")).toEqual(["1"]);
  });
});

describe("LLDP", () => {
  test.skipIf(!hasTshark)("carries Auto Attach's mappings in frames that tshark reads", () => {
    const { vsctl, decode } = pair("lldp:enable=true", "");
    vsctl("hv1", "add-aa-mapping br0 1000 10 -- add-aa-mapping br0 2000 20\nset AutoAttach br0 system_name=rack1");
    expect(decode("link-wire", "lldp", "lldp.port.id", "lldp.tlv.system.name").at(-1)).toBe("eth0 rack1");
  });

  test("sends the bytes that Open vSwitch does", () => {
    const message = { portName: "l1", ttl: 120, systemName: "nm", systemDescription: "openvswitch 3.1.0" };
    const assignments = [1000, 2000].map((isid) => ({ isid, vlan: isid / 100, status: 0 }));
    expect(Buffer.from(encodeLldpdu(0xaa55aa55001cn, { ...message, assignments })).toString("hex")).toBe(
      "0180c200000eaa55aa55001c88cc020704aa55aa55001c0403056c31060200780a026e6d0c116f70656e7673776974636820332e312e30" +
        `0e0400040004fe3200040d0b${"00".repeat(32)}38000000aa55aa55001c00000000fe2e00040d0c${"00".repeat(32)}000a0003e800140007d00000`,
    );
  });

  test("takes a server's answers, and forgets them when they run out", () => {
    const { vsctl, appctl, reach, wait } = pair("", "");
    vsctl(
      "hv1",
      "set Interface a lldp:enable=true -- set Bridge br0 other_config:forward-bpdu=true -- add-aa-mapping br0 1000 10",
    );
    const answer = { portName: "1/1", ttl: 30, systemName: "core", systemDescription: "" };
    expect(
      reach("a", encodeLldpdu(0x0a0000000001n, { ...answer, assignments: [{ isid: 1000, vlan: 10, status: 2 }] })),
    ).toEqual([]);
    expect(appctl("hv1", "autoattach/show-isid")).toContain("1000     10   Switch      Active");
    wait(30_000);
    expect(appctl("hv1", "autoattach/show-isid\nautoattach/statistics")).toMatch(/Pending[^]*ageout cnt: 1/);
    expect(vsctl("hv1", "get-aa-mapping br0 -- del-aa-mapping br0 1000 10 -- get-aa-mapping br0")).toBe("1000 10\n");
  });
});
