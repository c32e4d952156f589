import { expect, test } from "vitest";
import { renderTrace } from "../../sim/trace/render.ts";
import { lineOf, runSteps } from "../support/lab.ts";

const LAB = `
chassis: {hv1: {}}
switches:
  lan:
    ports:
      a: {ip: [10.0.0.11, fd00::11], chassis: hv1}
      b: {ip: 10.0.0.12, chassis: hv1, dhcp: false}
    dhcpv4: {cidr: 10.0.0.0/24, dns-servers: [10.9.9.8, 10.9.9.9], mtu: 1000, domain: example.org}
    dhcpv6: {cidr: "fd00::/64", dns-servers: fd00::53}
  far:
    ports:
      c: {ip: 10.0.1.11, chassis: hv1}
routers:
  r:
    ports:
      r-lan: {switch: lan, ip: [10.0.0.1/24, fd00::1/64]}
      r-far: {switch: far, ip: 10.0.1.1/24}
`;

const withOptions = (options: string) =>
  `nbctl: >-
      --id=@o create DHCP_Options cidr=10.0.0.0/24 ${options} -- set Logical_Switch_Port a dhcpv4_options=@o`;
const SERVER = `options:server_id=10.0.0.1 options:server_mac='"0a:00:00:00:00:99"' options:lease_time=60`;

test("a lease reports its address and options, and its MTU applies from then on", () => {
  const steps = ["dhcp: {from: a}", "udp: {from: a, to: c, port: 7, size: 1200}"];
  const [{ lease }, udp] = runSteps(LAB, steps, { keepTraces: true });
  expect(Object.fromEntries(lease!)).toMatchObject({
    address: "10.0.0.11",
    netmask: "255.255.255.0",
    router: "10.0.0.1",
    dns_server: "10.9.9.8, 10.9.9.9",
    domain_name: "example.org",
    mtu: "1000",
  });
  expect(udp.verdict).toBe("reachable");
  expect(udp.trace!.packets.filter(({ role }) => role === "request")).toHaveLength(2);
});

test("a guest follows the router of its lease, even a wrong one", () => {
  const ping = "ping: {from: a, to: c}";
  const results = runSteps(LAB, [withOptions(`${SERVER} options:router=10.0.0.2`), ping, "dhcp: {from: a}", ping]);
  expect(results[1].verdict).toBe("reachable");
  expect(results[3].drop?.reason).toBe("nobody answers the ARP request of a for 10.0.0.2");
});

test("classless routes overrule the router option, and a search list is read back whole", () => {
  const routes = `options:classless_static_route='"{10.0.1.0/24,10.0.0.1}"'`;
  const search = `options:domain_search_list='"\\"a.example.org,b.example.org\\""'`;
  const options = withOptions(`${SERVER} options:router=10.0.0.2 ${routes} ${search}`);
  const [, { lease }, ping] = runSteps(LAB, [options, "dhcp: {from: a}", "ping: {from: a, to: c}"]);
  expect(lease!.get("classless_static_route")).toBe("10.0.1.0/24,10.0.0.1");
  expect(lease!.get("domain_search_list")).toBe("a.example.org,b.example.org");
  expect(ping.verdict).toBe("reachable");
});

test("DHCPv6 gives an address and a DNS server", () => {
  const [{ lease }] = runSteps(LAB, ["dhcp: {from: a, family: ipv6}"]);
  expect(Object.fromEntries(lease!)).toMatchObject({ address: "fd00::11", dns_server: "fd00::53" });
});

test("an unanswered request says what the configuration lacks", () => {
  const [unserved, , incomplete] = runSteps(LAB, [
    "dhcp: {from: b}",
    withOptions("options:lease_time=60"),
    "dhcp: {from: a}",
  ]);
  expect(unserved.drop).toMatchObject({ code: "dhcp-unanswered", source: lineOf(LAB, "dhcp: false") });
  expect(incomplete.drop?.reason).toBe("no DHCPv4 server answers a: its DHCP options lack server_id, server_mac");
});

test("a trace names each message of a lease", () => {
  const traces = runSteps(LAB, ["dhcp: {from: a}", "dhcp: {from: a, family: ipv6}"], { keepTraces: true });
  const names = traces.flatMap(({ trace }) => renderTrace(trace!, "summary").match(/DHCP(v6)? [a-z]+(?= \S+ >)/g));
  expect(names.join()).toBe(
    "DHCP discover,DHCP offer,DHCP request,DHCP ack,DHCPv6 solicit,DHCPv6 advertise,DHCPv6 request,DHCPv6 reply",
  );
});

test("a host that no server hears is told so", () => {
  const network = "chassis: {hv1: {bridge-mappings: {lan: br-ex}}}\nhosts: {a: {network: lan}, b: {network: lan}}";
  expect(runSteps(network, ["dhcp: {from: a}"])[0].drop?.reason).toBe("no DHCPv4 server answers a");
});
