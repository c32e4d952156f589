/** Packets that the controller sends unasked. The frames in hex were captured from OVN 23.03. */
import { describe, expect, test } from "vitest";
import { decodeFrame, fromHex } from "../../../../datapath/packet/codec.ts";
import { TcpFlag } from "../../../../datapath/packet/protocols.ts";
import { rig } from "./rig.ts";

const options = (values: Record<string, string>) => new Map(Object.entries(values));
const decoded = ({ hex }: { hex: string }) => decodeFrame(fromHex(hex));

describe("announcements", () => {
  function providerNetwork() {
    const lab = rig({ 1: 'outport = "a"; output;' });
    lab.addPort("physical", { type: "localnet" });
    return lab;
  }

  test("a VIF is announced five times, by ARP or else by RARP", () => {
    const lab = providerNetwork();
    lab.wait(100_000);
    lab.wait(100_000);
    const sent = lab.take();
    expect(sent.map(({ time }) => time / 1000)).toEqual([0, 0, 2, 2, 6, 6, 14, 14, 30, 30]);
    expect(sent.slice(0, 2).map(({ hex }) => hex)).toEqual([
      "ffffffffffff0a000000000a080600010800060400010a000000000a0a00000a0000000000000a00000a",
      "ffffffffffff0a000000000b803500010800060400030a000000000b000000000a000000000b00000000",
    ]);
  });

  test("they end when the port leaves", () => {
    const lab = providerNetwork();
    lab.wait();
    lab.local.length = 0;
    lab.wait(100_000);
    expect(lab.take()).toHaveLength(2);
  });

  test("NAT addresses are announced where their port resides, and told to the other routers", () => {
    const lab = providerNetwork();
    const nat_addresses = ["gateway", "elsewhere"].map(
      (port, index) => `0a:00:00:00:00:01 10.0.0.${index + 1} is_chassis_resident("${port}")`,
    );
    const router = (name: string, tunnel_key: number, external_ids = options({})) => {
      const datapath = lab.sb.insert("Datapath_Binding", { tunnel_key, external_ids });
      lab.addPort(name, { type: "patch", datapath });
      return lab.addPort(`to-${name}`, { type: "patch", options: options({ peer: name }) });
    };
    lab.sb.update(router("own", 2), { nat_addresses });
    router("other", 3);
    router("deaf", 4, options({ always_learn_from_arp_request: "false" }));
    lab.addPort("elsewhere");
    lab.local.splice(0, 2, lab.addPort("gateway", { type: "chassisredirect" }));
    lab.wait();
    expect(lab.take().map(decoded)).toMatchObject([{ arp: { spa: { value: 0x0a000001n } } }]);
    expect(lab.sb.rows("MAC_Binding").map(({ logical_port, ip }) => [logical_port, ip])).toEqual([
      ["other", "10.0.0.1"],
    ]);
  });
});

test("a router advertises at intervals, until the controller stops", () => {
  const lab = rig({ 1: 'outport = "a"; output;' });
  const settings = {
    address_mode: "dhcpv6_stateless",
    dnssl: "aa.bb,cc",
    max_interval: "4",
    min_interval: "3",
    mtu: "1400",
    prefixes: "fd00::/64",
    prf: "HIGH",
    rdnss: "fd00::53",
    route_info: "HIGH-fd01::/48,LOW-fd02::1/96",
    send_periodic: "true",
    src_addr: "fe80::800:ff:fe00:1",
    src_eth: "0a:00:00:00:00:01",
  };
  lab.addPort("switch-side", { type: "patch" });
  lab.addPort("router-side", {
    type: "patch",
    datapath: lab.sb.insert("Datapath_Binding", { tunnel_key: 2 }),
    options: new Map(Object.entries(settings).map(([key, value]) => [`ipv6_ra_${key}`, value])).set(
      "peer",
      "switch-side",
    ),
  });
  lab.wait(8999);
  lab.pinctrl.stop();
  lab.wait(60_000);
  const frame =
    "3333000000010a000000000186dd6000000000983afffe80000000000000080000fffe000001ff0200000000000000000000000000018600066e" +
    "ff48ffff000000000000000001010a00000000010501000000000578030440c0ffffffffffffffff00000000fd00000000000000000000000000" +
    "000019030000fffffffffd0000000000000000000000000000531f030000ffffffff0261610262620002636300000000000018023008ffffffff" +
    "fd0100000000000018036018fffffffffd020000000000000000000000000000";
  expect(lab.take().map(({ hex }) => hex)).toEqual([frame, frame]);
});

test("the querier sends IGMP and MLD queries", () => {
  const lab = rig({});
  const sources = { eth_src: "0a:00:00:00:00:fe", ip4_src: "10.0.0.254", ip6_src: "fe80::fe" };
  lab.sb.insert("IP_Multicast", {
    datapath: lab.datapath,
    enabled: true,
    querier: true,
    query_interval: 2,
    ...sources,
  });
  lab.wait(3000);
  const queries = [
    "01005e0000010a00000000fe0800450000200000400001028edd0a0000fee0000001110aeeeb00000000000a0000",
    "3333000000000a00000000fe86dd6000000000240001fe8000000000000000000000000000feff020000000000000000000000000001" +
      "3a0005020000000082007b3d03e800000000000000000000000000000000000000010000",
  ];
  expect(lab.take()).toEqual([0, 2000].flatMap((time) => queries.map((hex) => ({ port: "a", time, hex }))));
});

describe("health checks", () => {
  function backend(protocol: "tcp" | "udp", settings: Record<string, string> = {}) {
    const lab = rig({ 1: "handle_svc_check(inport);" });
    const source = { src_mac: "0a:00:00:00:00:99", src_ip: "10.0.0.2", options: options(settings) };
    const monitor = lab.sb.insert("Service_Monitor", {
      logical_port: "a",
      ip: "10.0.0.10",
      port: 80,
      protocol,
      ...source,
    });
    const answer = (respond: (probe: ReturnType<typeof decoded>) => object) => {
      const probe = decoded(lab.take().at(-1)!);
      const { eth, ip } = probe;
      lab.send("a", { eth: { src: eth!.dst, dst: eth!.src }, ip: { src: ip!.dst, dst: ip!.src }, ...respond(probe) });
    };
    const answerTcp = (flags: number, skip = 1) =>
      answer(({ tcp }) => ({ tcp: { src: 80, dst: tcp!.src, flags, seq: 9, ack: tcp!.seq! + skip } }));
    lab.wait();
    return { ...lab, monitor, answer, answerTcp };
  }

  test("TCP is online after a SYN-ACK, which is then reset, and offline after a reset", () => {
    const { monitor, answerTcp, take, wait } = backend("tcp");
    answerTcp(TcpFlag.syn | TcpFlag.ack);
    expect(monitor.status).toBe("online");
    expect(take().map(decoded)).toMatchObject([{ tcp: { flags: TcpFlag.rst | TcpFlag.ack, ack: 10 } }]);
    wait(5000);
    answerTcp(TcpFlag.rst | TcpFlag.ack);
    expect(monitor.status).toBe("offline");
  });

  test("TCP goes offline after enough timeouts, and ignores answers to other segments", () => {
    const { monitor, answerTcp, wait } = backend("tcp", { failure_count: "2", timeout: "1", interval: "2" });
    answerTcp(TcpFlag.syn | TcpFlag.ack, 2);
    wait(3999);
    expect(monitor.status).toBeUndefined();
    wait(1);
    expect(monitor.status).toBe("offline");
  });

  test("UDP is online in silence, and offline when its port is unreachable", () => {
    const { monitor, answer, wait } = backend("udp");
    wait(8000);
    expect(monitor.status).toBe("online");
    answer(({ datagram }) => ({ icmp: { type: 3, code: 3 }, payload: datagram }));
    expect(monitor.status).toBe("offline");
  });
});
