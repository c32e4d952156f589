/** Settings whose effect shows in a database or a log, or is left to chance, and so is in no recording of frames. */
import { expect, test } from "vitest";
import { decodeFrame, fromHex } from "../../datapath/packet/codec.ts";
import { runSteps } from "../support/lab.ts";

const LAB = `
chassis: {hv1: {bridge-mappings: {physnet: br-ex}}}
hosts:
  outside: {network: physnet, ip: 192.0.2.9/24}
switches:
  lan:
    ports:
      a: {ip: 10.0.0.11, chassis: hv1}
      b: {ip: 10.0.0.12, chassis: hv1}
  public: {ports: {uplink: {type: localnet, network: physnet}}}
routers:
  r:
    chassis: hv1
    ports:
      inner: {switch: lan, ip: 10.0.0.1/24}
      outer: {switch: public, ip: 192.0.2.1/24}`;

const nbctl = (...commands: string[]) => `nbctl: ${commands.join(" -- ")}`;
const last = (...steps: string[]) => runSteps(LAB, steps, { keepTraces: true }).at(-1)!;
const printed = (...steps: string[]) => last(...steps).output!.trim();
const SNAT = "lr-nat-add r snat 192.0.2.1 10.0.0.0/24";

test("requested-tnl-key chooses the keys of a datapath and a port", () => {
  const keys = nbctl(
    "set Logical_Switch lan other_config:requested-tnl-key=77",
    "lsp-set-options b requested-tnl-key=88",
  );
  expect(printed(keys, "sbctl: get Datapath_Binding lan tunnel_key -- get Port_Binding b tunnel_key")).toBe("77\n88");
  expect(last(keys, "ping: {from: a, to: b}").verdict).toBe("reachable");
});

test("mac_only and mac_prefix give a port a MAC and no IP address", () => {
  const settings = nbctl(
    "set NB_Global . options:mac_prefix=0a:11:22",
    "set Logical_Switch lan other_config:mac_only=true",
  );
  const read = nbctl("get Logical_Switch_Port b dynamic_addresses");
  expect(printed(settings, nbctl("lsp-set-addresses b dynamic"), read)).toMatch(/^"0a:11:22(:\w\w){3}"$/);
});

test("external_port_range bounds the source port, and snat-ct-zone names the zone", () => {
  const rule = nbctl(`--portrange ${SNAT} 2000-2009`, "set Logical_Router r options:snat-ct-zone=999");
  const { verdict, trace } = last(rule, "udp: {from: a, to: outside, port: 53}");
  const reply = decodeFrame(fromHex(trace!.packets.find(({ role }) => role === "reply")!.hex));
  expect([verdict, Math.floor(reply.udp!.dst / 10)]).toEqual(["reachable", 200]);
  expect(JSON.stringify(trace)).toContain('"zone":999');
});

test("exclude-lb-vips-from-garp leaves VIPs out of the announced addresses", () => {
  const services = nbctl(
    "lr-nat-add r dnat 192.0.2.11 10.0.0.11",
    "lb-add web 192.0.2.80:80 10.0.0.12:80",
    "lr-lb-add r web",
  );
  const announced = (options: string) =>
    printed(
      services,
      nbctl(`lsp-set-options public-r router-port=outer nat-addresses=router ${options}`),
      "sbctl: get Port_Binding public-r nat_addresses",
    ).match(/192\.0\.2\.(11|80)/g);
  expect(announced("")).toEqual(["192.0.2.11", "192.0.2.80"]);
  expect(announced("exclude-lb-vips-from-garp=true")).toEqual(["192.0.2.11"]);
});

test("a VIP with no backends raises an event if asked to", () => {
  const empty = nbctl("--event lb-add web 30.0.0.1:80 ''", "ls-lb-add lan web");
  const events = "sbctl: --bare --columns=event_type list Controller_Event";
  expect(printed(empty, "tcp: {from: a, to: 30.0.0.1, port: 80}", events)).toBe("empty_lb_backends");
});

test("install_ls_lb_from_router balances on a switch that has a VIP of its own", () => {
  const balancer = nbctl(
    "lb-add web 30.0.0.1:80 10.0.0.12:80",
    "lr-lb-add r web",
    "lb-add own 30.0.0.2:80 10.0.0.12:80",
    "ls-lb-add lan own",
  );
  const connect = "tcp: {from: a, to: 30.0.0.1, port: 80}";
  expect(last(balancer, connect).drop?.reason).toContain("it did not pass router r");
  expect(last(balancer, nbctl("set NB_Global . options:install_ls_lb_from_router=true"), connect).verdict).toBe(
    "reachable",
  );
});

test("log-related logs the replies of a labelled ACL too", () => {
  const acl = nbctl("--log --label=7 --name=pings acl-add lan from-lport 5 'inport == \"a\" && icmp4' allow-related");
  const ping = "ping: {from: a, to: b}";
  expect(last(acl, ping).log).toHaveLength(1);
  expect(last(acl, nbctl("set ACL pings options:log-related=true"), ping).log).toHaveLength(2);
});

test.each([
  ["", 0],
  ["--fair", 1],
])("with meter-add %s, a second ACL on a used-up meter logs %i line", (option, lines) => {
  const acls = ["icmp4", "udp"].map((match) => `--log --meter=m acl-add lan from-lport 5 ${match} drop`);
  const steps = [
    nbctl(`${option} meter-add m drop 1 pktps 1`, ...acls),
    "ping: {from: a, to: b}",
    "udp: {from: a, to: b, port: 7}",
  ];
  expect(last(...steps).log).toHaveLength(lines);
});

test("mac_binding_age_threshold expires what a router has learned", () => {
  const before = [
    nbctl(SNAT, "set Logical_Router r options:mac_binding_age_threshold=30"),
    "ping: {from: a, to: outside}",
  ];
  const bindings = "sbctl: --bare --columns=ip list MAC_Binding";
  expect([20, 40].map((seconds) => printed(...before, `wait: ${seconds}s`, bindings))).toEqual(["192.0.2.9", ""]);
});
