import { Clock } from "../../../datapath/base/clock.ts";
import type { Warning } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Port, PortConfig } from "../../../datapath/bridge/port.ts";
import { Switch } from "../../../datapath/bridge/switch.ts";
import { type TraceEvent, TraceNode } from "../../../datapath/bridge/trace.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { parseGroup } from "../../../datapath/openflow/parse-group.ts";
import { parseMatch } from "../../../datapath/openflow/parse-match.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { composeFrame } from "../../../datapath/packet/compose.ts";

/** A frame with the fields of an ovs-ofctl match. */
export function frameOf(match: string, payloadSize = 0): Uint8Array {
  const ttl = /\b(ip|ipv6|tcp6?|udp6?|icmp6?)\b/.test(match) && !match.includes("nw_ttl") ? ",nw_ttl=64" : "";
  return composeFrame(keyOf(parseMatch(match + ttl)), new Uint8Array(payloadSize));
}

/** A switch with a secure bridge br0, whose ports p1 to p4 record what leaves by them. */
export class Rig {
  readonly clock = new Clock();
  readonly warnings: Warning[] = [];
  readonly switch: Switch;
  readonly bridge: Bridge;
  sent: { port: string; frame: Uint8Array }[] = [];

  constructor({ cache = true, seed = 1 } = {}) {
    const warn = (warning: Warning) => void this.warnings.push(warning);
    this.switch = new Switch({ name: "hv1", clock: this.clock, random: new Random(seed), warn, cache });
    this.bridge = this.switch.addBridge("br0");
    this.bridge.failMode = "secure";
    for (const name of ["p1", "p2", "p3", "p4"]) this.plug(this.bridge, { name, kind: "plain" });
  }

  plug(bridge: Bridge, config: PortConfig): Port {
    const port = bridge.addPort(config);
    port.transmit = (frame) => void this.sent.push({ port: port.name, frame: frame.slice() });
    return port;
  }

  /** Adds a standalone bridge br1 with ports p5 and p6, behind port 10 of br0. */
  addPeerBridge(): Bridge {
    const peer = this.switch.addBridge("br1");
    for (const name of ["p5", "p6"]) this.plug(peer, { name, kind: "plain" });
    this.bridge.addPort({ name: "to1", kind: "patch", peer: "to0", ofport: 10 });
    peer.addPort({ name: "to0", kind: "patch", peer: "to1", ofport: 10 });
    return peer;
  }

  port(name: string): Port {
    return this.switch.portNamed(name)!;
  }

  flows(...texts: string[]): this {
    for (const text of texts) this.bridge.flows.add(parseFlow(text));
    return this;
  }

  groups(...texts: string[]): this {
    for (const text of texts) this.bridge.groups.add(parseGroup(text));
    return this;
  }

  /** Returns the names of the ports that the frame leaves by. */
  send(frame: string | Uint8Array, from = "p1", trace?: TraceNode): string[] {
    const port = this.port(from);
    this.sent = [];
    port.bridge.receive(port, typeof frame === "string" ? frameOf(frame) : frame, trace);
    return this.sent.map(({ port }) => port);
  }

  trace(frame: string, from = "p1"): TraceNode {
    const root = new TraceNode({ kind: "send", from, frame: frameOf(frame) });
    this.send(frame, from, root);
    return root;
  }
}

export function eventsOf(node: TraceNode): TraceEvent[] {
  return node.children.flatMap((child) => [child.event, ...eventsOf(child)]);
}

export function dropCodes(node: TraceNode): string[] {
  return eventsOf(node).flatMap((event) => (event.kind === "drop" ? event.reason.code : []));
}
