import { describe, expect, test } from "vitest";
import { Lab } from "../../sim/lab/lab.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { runSteps } from "../support/lab.ts";

const TWO_SWITCHES = `
chassis: {hv1: {}, hv2: {}, hv3: {}}
switches:
  red:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      b: {ip: 10.0.0.2/24, chassis: hv2}
      c: {ip: 10.0.0.3/24, chassis: hv1}
  blue:
    ports:
      z: {ip: 10.9.0.1/24, chassis: hv3}`;

const PING = "ping: {from: a, to: b}";

function build(text = TWO_SWITCHES) {
  const lab = Lab.build(parseScenario(text, "lab.yaml"));
  const claimant = (port: string) => lab.network.sb.find("Port_Binding", "logical_port", port)?.chassis?.name;
  return { lab, network: lab.network, claimant };
}

function outcomes(steps: string[], network = TWO_SWITCHES) {
  return runSteps(network, steps).flatMap(({ verdict, drop }) => (verdict ? (drop?.code ?? verdict) : []));
}

describe("the southbound database", () => {
  test("gets each chassis and its claims without any switch being built", () => {
    const { network, claimant } = build();
    expect(network.sb.rows("Chassis").map(({ name }) => name)).toEqual(["hv1", "hv2", "hv3"]);
    expect(["a", "b", "z"].map(claimant)).toEqual(["hv1", "hv2", "hv3"]);
    expect(network.nb.find("Logical_Switch_Port", "name", "a")?.up).toBe(true);
    expect([...network.chassis.values()].filter(({ awakeSwitch }) => awakeSwitch)).toEqual([]);
  });

  test("hv_cfg waits for a chassis that is down", () => {
    const { lab, network } = build();
    const progress = () =>
      ["nb_cfg", "sb_cfg", "hv_cfg"].map((column) => network.nb.untyped.first("NB_Global")?.[column]);
    lab.command("nbctl", undefined, ["--wait=hv", "sync"]);
    expect(progress()).toEqual([1, 1, 1]);
    network.setConnected("hv2", false);
    lab.command("nbctl", undefined, ["--wait=sb", "sync"]);
    expect(progress()).toEqual([2, 2, 1]);
    network.setConnected("hv2", true);
    network.settle();
    expect(progress()).toEqual([2, 2, 2]);
  });

  test("a deleted chassis registers again", () => {
    const { lab, claimant } = build();
    lab.command("sbctl", undefined, ["chassis-del", "hv2"]);
    expect(claimant("b")).toBe("hv2");
  });

  test("of two chassis with one iface-id, the newcomer keeps the port until it lets go", () => {
    const { lab, claimant } = build();
    lab.command("vsctl", "hv3", "add-port br-int tap -- set Interface tap external_ids:iface-id=b".split(" "));
    expect(claimant("b")).toBe("hv3");
    lab.command("vsctl", "hv3", ["del-port", "tap"]);
    expect(claimant("b")).toBe("hv2");
  });
});

describe("the switch", () => {
  test("has a tunnel to each other chassis, and flows for its own datapaths only", () => {
    const { lab, network } = build();
    const key = (port: string) => network.sb.find("Port_Binding", "logical_port", port)?.datapath?.tunnel_key;
    expect(lab.command("vsctl", "hv1", ["list-ports", "br-int"])).toBe("a\nc\novn-hv2-0\novn-hv3-0\n");
    const flows = lab.command("ofctl", "hv1", ["dump-flows", "br-int"]);
    expect(flows).toContain(`metadata=0x${key("a")}`);
    expect(flows).not.toContain(`metadata=0x${key("z")}`);
  });

  test("flows deleted by hand stay deleted", () => {
    const steps = [PING, "ofctl: {hv1: del-flows br-int table=32}", PING, "nbctl: ls-add green", PING];
    expect(runSteps(TWO_SWITCHES, steps).flatMap(({ verdict }) => verdict ?? [])).toEqual([
      "reachable",
      "dropped",
      "dropped",
    ]);
  });

  test("a chassis that is down runs on its old flows until it is back", () => {
    const local = "ping: {from: a, to: c}";
    const steps = ["down: hv1", "nbctl: acl-add red to-lport 1 icmp4 drop", local, PING, "up: hv1", local];
    const verdicts = runSteps(TWO_SWITCHES, steps).filter(({ verdict }) => verdict);
    expect(verdicts.map(({ drop }) => drop?.stage)).toEqual([undefined, expect.any(String), "ls_out_acl"]);
    expect(verdicts[1].drop?.code).toBe("chassis-down");
  });
});

describe("a port that cannot be reached says why", () => {
  test("unplugged", () => {
    expect(outcomes([PING, "unplug: b", "ping: {from: a, to: 10.0.0.2}"])).toEqual(["reachable", "port-not-bound"]);
  });

  test("its chassis has stopped", () => {
    expect(outcomes(["stop: hv2", PING, "start: hv2", PING])).toEqual(["port-not-bound", "reachable"]);
  });

  test("requested elsewhere", () => {
    expect(outcomes(["nbctl: lsp-set-options a requested-chassis=hv2", PING])).toEqual(["port-not-claimed"]);
  });

  test("no encapsulation in common", () => {
    expect(outcomes([PING], TWO_SWITCHES.replace("hv2: {}", "hv2: {encap: vxlan}"))).toEqual(["no-tunnel"]);
  });

  test("no transport zone in common", () => {
    const zone = "vsctl: {hv2: 'set Open_vSwitch . external_ids:ovn-transport-zones=east'}";
    expect(outcomes([zone, PING])).toEqual(["no-tunnel"]);
  });
});

test("tunnels follow a chassis to a new address", () => {
  const move = "vsctl: {hv2: 'set Open_vSwitch . external_ids:ovn-encap-ip=192.168.7.7'}";
  expect(outcomes([PING, move, PING])).toEqual(["reachable", "reachable"]);
});
