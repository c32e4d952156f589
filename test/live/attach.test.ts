import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { readCapture } from "../../datapath/capture/reader.ts";
import { describeFrame } from "../../datapath/packet/codec.ts";
import { scratch, startProgram } from "../support/cli.ts";
import { codeBlocks } from "../support/docs.ts";
import { projectPath } from "../support/lab.ts";
import { hasNamespaces, Namespace } from "../support/namespaces.ts";

const { folder, save, ovnlab, build } = scratch();
const WITH_PACKAGES = { NODE_PATH: projectPath("node_modules") };

function loads(name: string): boolean {
  try {
    return createRequire(import.meta.url).resolve(name) !== "";
  } catch {
    return process.env.OVNLAB_REQUIRE_TOOLS === "1";
  }
}
const isCompiled = loads("cap/build/Release/cap.node") && loads("raw-socket/build/Release/raw.node");

function routed(encap: string, [hv1, hv2] = ["192.168.9.1", "192.168.9.2"]): string {
  return save(
    `${encap}.yaml`,
    `chassis:
  hv1: {ip: "${hv1}", encap: ${encap}}
  hv2: {ip: "${hv2}", encap: ${encap}}
switches:
  left:
    ports:
      a: {ip: [10.0.1.11/24, "fd01::11/64"], mac: "0a:00:00:00:00:01", chassis: hv1}
      loose: {ip: 10.0.1.12/24}
      box: {ip: 10.0.1.13/24, parent: a}
  right:
    ports:
      b: {ip: [10.0.2.11/24, "fd02::11/64"], mac: "0a:00:00:00:00:02", chassis: hv2}
      guest: {ip: 10.0.2.12/24, chassis: hv2}
    acls:
      - {direction: to-lport, priority: 1, match: ip, action: allow-related}
routers:
  r1:
    ports:
      r1-left: {switch: left, ip: [10.0.1.1/24, "fd01::1/64"]}
      r1-right: {switch: right, ip: [10.0.2.1/24, "fd02::1/64"], router-advertisements: {mode: slaac, interval: 4s}}
steps:
  - nbctl: --log --name=fence acl-add right to-lport 2 'ip4.src == 10.0.1.11' drop
`,
  );
}
const lab = routed("geneve");

const plain = (type: string) => `chassis:
${[1, 2]
  .map(
    (own) => `  hv${own}:
    ip: 192.168.9.${own}
    vsctl: |
      add-br br0
      add-port br0 ${own === 1 ? "a" : "b"}
      add-port br0 tun0 -- set Interface tun0 type=${type} options:remote_ip=192.168.9.${3 - own} options:key=7`,
  )
  .join("\n")}
`;

const ECHO_SERVER = `require("net").createServer((peer) => peer.pipe(peer)).listen(8000, () => console.log("listening"))`;
const ECHO_CLIENT = `
  const sent = require("crypto").randomBytes(Number(process.argv[2]));
  const socket = require("net").connect({ host: process.argv[1], port: 8000 }).end(sent);
  socket.setTimeout(Number(process.argv[3]), () => (console.log("timeout"), process.exit()));
  socket.toArray().then((back) => console.log(Buffer.concat(back).equals(sent) ? "same" : "different"));`;

function transfer(from: Namespace, address: string, bytes: number, patience = 60_000): string {
  return from.run(process.execPath, "-e", ECHO_CLIENT, address, String(bytes), String(patience)).stdout.trim();
}

/** Waits for one answer. */
function pings(from: Namespace, address: string, seconds = 30): string {
  return from.run("ping", "-c1", "-i0.2", `-w${seconds}`, address).stdout;
}

/** The machine behind port a (1) or b (2), cabled to the interface tap1 or tap2 of `host`. */
async function machine(host: Namespace, number: number, mtu = 1500): Promise<Namespace> {
  const guest = await Namespace.create(host);
  host.cable(`tap${number}`, guest, "eth0");
  guest.ip(
    `link set eth0 address 0a:00:00:00:00:0${number} mtu ${mtu}`,
    `address add 10.0.${number}.11/24 dev eth0`,
    `address add fd0${number}::11/64 dev eth0 nodad`,
    `route add default via 10.0.${number}.1`,
    `route add fd00::/8 via fd0${number}::1`,
  );
  return guest;
}

let program: string;
beforeAll(() => void (program = build()));

async function attach(host: Namespace, ...args: string[]) {
  const running = startProgram(host.command(process.execPath, program, "attach", ...args), WITH_PACKAGES);
  return { ...running, greeting: await running.until("Attached.") };
}

async function serveEcho(host: Namespace): Promise<void> {
  await startProgram(host.command(process.execPath, "-e", ECHO_SERVER)).until("listening");
}

describe.skipIf(!hasNamespaces || !isCompiled)("in network namespaces", () => {
  test("real ping and TCP cross a simulated router, until an ACL stops them", async () => {
    const host = await Namespace.create();
    const [a, b] = [await machine(host, 1), await machine(host, 2)];
    await serveEcho(b);

    const open = await attach(host, lab, "a=tap1", "b=tap2", "--pcap", join(folder, "captures"));
    expect(open.greeting).toContain("a is on tap1, as 0a:00:00:00:00:01 10.0.1.11/24 fd01::11/64");
    expect(pings(a, "10.0.2.11")).toContain("ttl=63");
    expect(pings(a, "10.0.2.12"), "a simulated guest answers too").toContain("ttl=63");
    expect(transfer(a, "10.0.2.11", 2_000_000)).toBe("same");
    expect(transfer(a, "fd02::11", 200_000)).toBe("same");
    open.child.kill("SIGINT");
    expect(await open.closed).toEqual([0, null]);
    const captured = readCapture(readFileSync(join(folder, "captures", "underlay.pcap")), () => {});
    expect(captured.some(({ frame }) => /^Geneve.*echo request/.test(describeFrame(frame)))).toBe(true);

    const fenced = await attach(host, lab, "a=tap1", "b=tap2", "--after", "1", "--drops");
    expect(pings(a, "10.0.1.1")).toContain("ttl=254");
    expect(pings(a, "10.0.2.11", 1)).toContain(" 0 received");
    expect(transfer(a, "10.0.2.11", 10, 500)).toBe("timeout");
    expect(await fenced.until("geneve.yaml:22")).toMatch(/echo request[^]*on hv2 in ls_out_acl/);
    expect(await fenced.until("tp_dst=8000")).toContain('name="fence"');
  }, 300_000);

  test("the clock follows real time, and a link may go down and come back", async () => {
    const host = await Namespace.create();
    const b = await machine(host, 2);
    // This machine asks for no advertisement, so one can come only from the router's timer.
    b.run("sh", "-c", "echo 0 > /proc/sys/net/ipv6/conf/eth0/router_solicitations");
    const running = await attach(host, lab, "b=tap2");
    await expect
      .poll(() => b.run("ip", "-6", "route").stdout, { timeout: 60_000, interval: 250 })
      .toContain("proto ra");
    host.ip("link set tap2 down");
    await running.until("tap2 is down");
    host.ip("link set tap2 up");
    await running.until("tap2 is up again");
    expect(pings(b, "10.0.2.1")).toContain("ttl=254");
  });

  test.each([
    ["geneve", () => routed("geneve")],
    ["vxlan over IPv6", () => routed("vxlan", ["fd09::1", "fd09::2"])],
    ["stt", () => routed("stt")],
    ["gre", () => save("gre.yaml", plain("gre"))],
  ])("two processes join their chassis over a real underlay with %s", async (kind, scenario) => {
    const hv1 = await Namespace.create();
    const hv2 = await Namespace.create(hv1);
    hv1.cable("wire", hv2, "wire");
    [hv1, hv2].forEach((host, index) =>
      host.ip(`address add 192.168.9.${index + 1}/24 dev wire`, `address add fd09::${index + 1}/64 dev wire nodad`),
    );
    const [a, b] = [await machine(hv1, 1, 1400), await machine(hv2, 2, 1400)];
    if (kind === "gre") [a, b].forEach((guest) => guest.ip("route add 10.0.0.0/16 dev eth0"));
    const file = scenario();
    await Promise.all([
      serveEcho(b),
      attach(hv1, file, "a=tap1", "--underlay=hv1", "--mtu=1400"),
      attach(hv2, file, "b=tap2", "--underlay=hv2", "--mtu=1400"),
    ]);
    expect(pings(a, "10.0.2.11")).toContain("bytes from 10.0.2.11");
    expect(transfer(a, "10.0.2.11", 100_000)).toBe("same");
  });

  test("the far end of a tunnel can be Linux's own VXLAN", async () => {
    const hv1 = await Namespace.create();
    const linux = await Namespace.create(hv1);
    hv1.cable("wire", linux, "wire");
    hv1.ip("address add 192.168.9.1/24 dev wire");
    linux.ip(
      "address add 192.168.9.2/24 dev wire",
      "link add name vx mtu 1400 up type vxlan id 7 remote 192.168.9.1 dstport 4789",
      "address add 10.0.1.12/24 dev vx",
    );
    const a = await machine(hv1, 1, 1400);
    await Promise.all([
      serveEcho(linux),
      attach(hv1, save("linux.yaml", plain("vxlan")), "a=tap1", "--underlay=hv1", "--mtu=1400"),
    ]);
    expect(transfer(a, "10.0.1.12", 300_000)).toBe("same");
  });

  test("the manual's example works", async () => {
    const host = await Namespace.create();
    // Named namespaces live in /run, so the script gets a /run of its own.
    const script = `mount -t tmpfs none /run; cd "$PROJECT"
      ovnlab() { ip netns exec web sh -c 'ping -c1 -w60 10.0.1.1; ping -c1 -w1 10.0.2.11' & exec "$NODE" "$PROGRAM" "$@"; }
      ${codeBlocks("docs/live-traffic.md", "sh")[0]}`;
    const env = { ...WITH_PACKAGES, PROJECT: projectPath(""), NODE: process.execPath, PROGRAM: program };
    const running = startProgram(host.command("unshare", "--mount", "sh", "-ec", script), env);
    expect(await running.until("in ls_out_acl of db")).toContain("bytes from 10.0.1.1");
  });

  test("says what is missing", async () => {
    const host = await Namespace.create();
    host.ip("link add name tap1 type veth peer name tap2", "link set tap1 up", "address add 192.168.9.1/24 dev tap1");
    const withPackages = ["env", `NODE_PATH=${WITH_PACKAGES.NODE_PATH}`];
    const [without, unprivileged] = [
      ["env", "-u", "NODE_PATH"],
      [...withPackages, "unshare", "--user"],
    ];
    const stt = routed("stt");
    for (const [prefix, args, message] of [
      [without, [lab, "a=tap1"], "needs the optional package cap, which is not installed"],
      [without, [stt, "--underlay=hv1"], "needs the optional package raw-socket, which is not installed"],
      [unprivileged, [lab, "a=tap1"], "cannot open tap1: permission is denied"],
      [unprivileged, [stt, "--underlay=hv1"], "cannot open hv1's stt tunnels: permission is denied"],
      [withPackages, [lab, "a=tap1", "b=tap9"], "cannot open tap9: there is no such interface"],
      [withPackages, [lab, "a=tap2"], "ip link set tap2 up"],
      [withPackages, [lab, "--underlay=hv2"], "this machine does not have the address 192.168.9.2"],
    ] as const) {
      const { status, stderr } = host.run(...prefix, process.execPath, program, "attach", ...args);
      expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
    }
  });
});

test.each([
  ["", "there is nothing to attach"],
  ["a", "Write ENDPOINT=INTERFACE"],
  ["aa=tap1", 'Did you mean "a"?'],
  ["loose=tap1", "loose is not plugged into any chassis"],
  ["box=tap1", "Attach a, which carries its VLAN"],
  ["a=tap1 b=tap1", "tap1 is attached twice"],
  ["a=tap1 --mtu=9", "--mtu takes a number from 576"],
  ["--underlay=hv9", "there is no chassis named hv9"],
])("attach FILE %s exits 2 before it opens anything", async (line, message) => {
  const { status, stderr } = await ovnlab(["attach", lab, ...line.split(" ").filter(Boolean)]);
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
});
