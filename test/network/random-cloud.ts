/** A small cloud with most features in it, and seeded changes and traffic for it. */
import { InputError } from "../../datapath/base/errors.ts";
import type { Random } from "../../datapath/base/random.ts";
import { BROADCAST_MAC, parseMac } from "../../datapath/packet/address.ts";
import { encodeFrame } from "../../datapath/packet/codec.ts";
import type { DatagramLayers } from "../../datapath/packet/layers.ts";
import { Network, type NetworkOptions } from "../../sim/network/network.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { ip, pick } from "../support/frames.ts";

const CHASSIS = ["hv1", "hv2", "hv3"];
const PORTS = [0, 1].flatMap((net) =>
  [1, 2, 3].map((host) => ({
    net,
    name: `p${net}${host}`,
    mac: `0a:00:00:00:0${net}:1${host}`,
    ip: `10.0.${net}.1${host}`,
  })),
);
type Port = (typeof PORTS)[number];

const addPort = ({ net, name, mac, ip }: Port) => `lsp-add s${net} ${name} -- lsp-set-addresses ${name} "${mac} ${ip}"`;
const attach = (ls: string, mac: string, network: string) =>
  `ls-add ${ls} -- lrp-add r r-${ls} ${mac} ${network} -- lsp-add ${ls} ${ls}-r -- lsp-set-type ${ls}-r router` +
  ` -- lsp-set-addresses ${ls}-r router -- lsp-set-options ${ls}-r router-port=r-${ls}`;

const BASE = [
  "lr-add r -- pg-add g -- create Address_Set name=set",
  attach("s0", "0a:00:00:00:00:01", "10.0.0.1/24"),
  attach("s1", "0a:00:00:00:01:01", "10.0.1.1/24"),
  attach("ext", "0a:00:00:00:02:01", "172.16.0.1/24"),
  "lb-add lb 30.0.0.1:80 10.0.1.11:80 -- ls-lb-add s0 lb",
  "lsp-add ext ln -- lsp-set-type ln localnet -- lsp-set-addresses ln unknown -- lsp-set-options ln network_name=net",
  "lrp-set-gateway-chassis r-ext hv1 -- lr-nat-add r snat 172.16.0.1 10.0.0.0/16",
  // Two rules with one external address call for some of the same flows.
  "lr-nat-add r snat 172.16.0.1 10.0.1.0/24",
  ...PORTS.map(addPort),
  // Enough flows in one stage for the controller to page them in by address.
  ...PORTS.flatMap(({ net, ip }) =>
    [1, 2, 3, 4].map((n) => `acl-add s${net} from-lport 0 'ip4.dst == ${ip} && udp.src == ${n}000' drop`),
  ),
].join("\n");

export type Event = (network: Network) => void;

export function nbctl(text: string): Event {
  return (network) => {
    for (const { words } of splitCommands(text)) {
      network.command("nbctl", undefined, words, { warn: () => {}, readFile: () => "" });
    }
  };
}

export function newCloud(options: Partial<NetworkOptions> = {}): Network {
  const network = new Network({ seed: 1, warn: () => {}, northd: true, ovn: true, ...options });
  for (const [index, name] of CHASSIS.entries()) {
    const bridgeMappings = new Map(index < 2 ? [["net", "br-ex"]] : []);
    network.addChassis({ name, ip: `192.168.0.${index + 1}`, encaps: ["geneve"], bridgeMappings });
  }
  network.addHost("outside", "net");
  nbctl(BASE)(network);
  for (const [index, { name }] of PORTS.entries()) network.plug(name, CHASSIS[index % CHASSIS.length]);
  return network;
}

/** A change may be refused, as when it deletes what is not there. Then it does nothing, in every lab alike. */
export function randomChange(random: Random): Event {
  const port = pick(random, PORTS);
  const chassis = pick(random, CHASSIS);
  const match = pick(random, ["ip4.src == $set", "tcp.dst == {22, 80} && ip4.src == $g_ip4", "udp", "icmp4"]);
  const verdict = pick(random, ["drop", "allow", "allow-related", "reject"]);
  const side = pick(random, [
    `from-lport ${1 + random.below(900)} 'inport`,
    `to-lport ${1 + random.below(900)} 'outport`,
  ]);
  const members = PORTS.filter(() => random.below(2) === 0).map(({ name }) => name);
  const change = pick<Event>(random, [
    nbctl(`acl-add g ${side} == @g && ${match}' ${verdict}`),
    nbctl(`acl-add s${port.net} ${side} == "${port.name}" && ${match}' ${verdict}`),
    nbctl(`acl-del ${pick(random, ["g", "s0", "s1"])}`),
    nbctl(`pg-set-ports g ${members.join(" ")}`),
    nbctl(`${pick(random, ["add", "add", "remove"])} Address_Set set addresses ${port.ip}`),
    nbctl(`lsp-set-port-security ${port.name} "${port.mac} ${pick(random, PORTS).ip}"`),
    nbctl(`lsp-set-port-security ${port.name}`),
    nbctl(`lsp-del ${port.name}`),
    nbctl(addPort(port)),
    nbctl(`lrp-del-gateway-chassis r-ext hv1 -- lrp-set-gateway-chassis r-ext hv2`),
    nbctl(`lr-nat-add r dnat_and_snat 172.16.0.5${port.net} ${port.ip} ${port.name} 0a:00:00:00:05:0${port.net}`),
    nbctl(`set Load_Balancer lb 'vips:"30.0.0.1:80"="${port.ip}:80"'`),
    (network) => network.plug(port.name, chassis),
    (network) => network.unplug(port.name),
  ]);
  return (network) => {
    try {
      change(network);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
}

export function randomTraffic(random: Random, elsewhere = ["30.0.0.1", "172.16.0.9"]): Event {
  const [from, to] = [pick(random, PORTS), pick(random, PORTS)];
  const target = pick(random, [to.ip, to.ip, to.ip, ...elsewhere]);
  const isLocal = target === to.ip && from.net === to.net;
  const eth = { src: parseMac(from.mac)!, dst: parseMac(isLocal ? to.mac : `0a:00:00:00:0${from.net}:01`)! };
  const ports = { src: pick(random, [22, 80, 4000]), dst: pick(random, [22, 80, 4000]) };
  const transport = pick<DatagramLayers>(random, [
    { udp: ports },
    { tcp: { ...ports, flags: pick(random, [0x02, 0x12, 0x10]) } },
    { icmp: { type: pick(random, [0, 8]), id: 1 } },
  ]);
  const arp = { op: 1, sha: eth.src, spa: ip(from.ip), tha: 0n, tpa: ip(target) };
  const frame = encodeFrame(
    random.below(6) === 0
      ? { eth: { ...eth, dst: BROADCAST_MAC }, arp }
      : { eth, ip: { src: ip(from.ip), dst: ip(target) }, ...transport },
  );
  const copies = 1 + random.below(3);
  return (network) => {
    for (let copy = 0; copy < copies; copy++) network.endpoints.get(from.name)?.send(frame);
  };
}
