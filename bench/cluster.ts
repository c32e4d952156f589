/** A cloud of any size: on each chassis a switch with 50 ports and a load balancer, one router, and security groups. */
import { parseMac, parseIp, type IpAddress } from "../datapath/packet/address.ts";
import { encodeFrame } from "../datapath/packet/codec.ts";
import { Lab } from "../sim/lab/lab.ts";
import { parseScenario } from "../topology/scenario/load.ts";

const HOSTS = Array.from({ length: 50 }, (_, index) => 10 + index);
const GROUP_SIZE = 25;

export function macOf(node: number, host: number): string {
  return [10, 0, 0, node >> 8, node & 255, host].map((byte) => byte.toString(16).padStart(2, "0")).join(":");
}

export function ipOf(node: number, host: number): string {
  return `10.${node >> 8}.${node & 255}.${host}`;
}

export function addPortCommand(node: number, host: number): string {
  const [name, address] = [`p${node}_${host}`, `"${macOf(node, host)} ${ipOf(node, host)}"`];
  return `lsp-add s${node} ${name} -- lsp-set-addresses ${name} ${address} -- lsp-set-port-security ${name} ${address}`;
}

function switchCommands(node: number): string[] {
  const [name, link] = [`s${node}`, `s${node}-r`];
  const vip = `172.30.${node >> 8}.${node & 255}:80`;
  return [
    `ls-add ${name} -- lrp-add r r-${name} ${macOf(node, 1)} ${ipOf(node, 1)}/24`,
    `lsp-add ${name} ${link} -- lsp-set-type ${link} router -- lsp-set-addresses ${link} router`,
    `lsp-set-options ${link} router-port=r-${name}`,
    `lb-add lb${node} ${vip} ${ipOf(node, 10)}:8080,${ipOf(node, 11)}:8080 -- ls-lb-add ${name} lb${node}`,
    ...HOSTS.map((host) => addPortCommand(node, host)),
  ];
}

function groupCommands(name: string, members: readonly string[]): string[] {
  const rules = [
    ["ip", "drop"],
    [`ip4.src == $${name}_ip4 && tcp.dst == {80, 443, 8080}`, "allow-related"],
    ["ip4.src == 10.0.0.0/8 && 5000 <= udp.dst <= 5999", "allow-related"],
  ];
  return [
    `pg-add ${name} ${members.join(" ")}`,
    ...rules.map(
      ([match, action], at) => `acl-add ${name} to-lport ${at + 1} 'outport == @${name} && ${match}' ${action}`,
    ),
  ];
}

export function clusterText(size: number): string {
  const nodes = Array.from({ length: size }, (_, index) => index + 1);
  const ports = nodes.flatMap((node) => HOSTS.map((host) => `p${node}_${host}`));
  const groups = Array.from({ length: ports.length / GROUP_SIZE }, (): string[] => []);
  ports.forEach((port, index) => groups[index % groups.length].push(port));
  const commands = [
    "lr-add r",
    ...nodes.flatMap(switchCommands),
    ...groups.flatMap((members, index) => groupCommands(`g${index}`, members)),
  ];
  return [
    "chassis:",
    ...nodes.map((node) => `  hv${node}: {ip: 192.168.${node >> 8}.${node & 255}}`),
    "vifs:",
    ...nodes.flatMap((node) => HOSTS.map((host) => `  p${node}_${host}: hv${node}`)),
    "nbctl: |",
    ...commands.map((command) => `  ${command}`),
    "",
  ].join("\n");
}

export function buildCluster(text: string, keepTraces: boolean = false): Lab {
  return Lab.build(parseScenario(text, "cluster.yaml"), { keepTraces });
}

/** A datagram that the ACLs allow, from the first port of one chassis through the router. */
export function datagram(from: number, to: number, host: number = HOSTS[0], port: number = 40_000): Uint8Array {
  return encodeFrame({
    eth: { src: parseMac(macOf(from, HOSTS[0])) as bigint, dst: parseMac(macOf(from, 1)) as bigint },
    ip: { src: parseIp(ipOf(from, HOSTS[0])) as IpAddress, dst: parseIp(ipOf(to, host)) as IpAddress },
    udp: { src: port, dst: 5000 },
  });
}

/** Sends and traces a datagram. A run that does not deliver it does not count. */
export function deliver(lab: Lab, from: number, to: number, host: number = HOSTS[0]): void {
  const { frames } = lab.runStep({
    kind: "send",
    from: { text: `p${from}_${HOSTS[0]}` },
    frame: datagram(from, to, host),
  });
  if (!frames?.has(`p${to}_${host}`)) throw new Error(`the frame from hv${from} to hv${to} did not arrive`);
}
