import { Clock } from "../../../../datapath/base/clock.ts";
import { Random } from "../../../../datapath/base/random.ts";
import { Switch } from "../../../../datapath/bridge/switch.ts";
import { TraceNode } from "../../../../datapath/bridge/trace.ts";
import { parseFlow } from "../../../../datapath/openflow/parse-flow.ts";
import { encodeFrame, fromHex, toHex } from "../../../../datapath/packet/codec.ts";
import type { FrameLayers } from "../../../../datapath/packet/layers.ts";
import { Pinctrl } from "../../../../sim/controller/pinctrl/pinctrl.ts";
import { compileLogicalFlow } from "../../../../sim/lflow/compile.ts";
import { createSouthbound, type PortBinding } from "../../../../topology/ovsdb/schemas/southbound.ts";
import { SCOPE } from "../../lflow/scope.ts";

/** One chassis and one logical switch, with ports a and b plugged in. Each flow is a match and its actions. */
export function rig(flows: Record<string, string>) {
  const clock = new Clock();
  const random = new Random(1);
  const sb = createSouthbound(random);
  const log: string[] = [];
  const warn = ({ message }: { message: string }) => void log.push(message);
  const { layout } = SCOPE;
  const datapath = sb.insert("Datapath_Binding", { tunnel_key: 1 });
  const chassis = sb.transact(() => {
    const encap = sb.insert("Encap", { type: "geneve", ip: "192.168.0.1", chassis_name: "hv" });
    return sb.insert("Chassis", { name: "hv", encaps: [encap] });
  });
  let lastKey = 0;
  const addPort = (logical_port: string, values: Partial<PortBinding> = {}) =>
    sb.insert("Port_Binding", { logical_port, datapath, tunnel_key: ++lastKey, ...values });
  const local = [addPort("a", { mac: ["0a:00:00:00:00:0a 10.0.0.10"] }), addPort("b", { mac: ["0a:00:00:00:00:0b"] })];

  const bridge = new Switch({ name: "hv", clock, random, warn }).addBridge("br-int");
  const delivered: { port: string; time: number; hex: string }[] = [];
  for (const { logical_port: port, tunnel_key: key } of local) {
    bridge.addPort({ name: port, kind: "plain", ofport: key }).transmit = (frame) =>
      delivered.push({ port, time: clock.now, hex: toHex(frame) });
    bridge.flows.add(parseFlow(`in_port=${key},actions=write_metadata:1,goto_table:1`));
    bridge.flows.add(parseFlow(`table=1,in_port=${key},actions=set_field:${key}->reg14,resubmit(,${layout.ingress})`));
    bridge.flows.add(parseFlow(`table=${layout.localOutput},reg15=${key},actions=output:${key}`));
  }
  bridge.flows.add(parseFlow(`table=${layout.remoteOutput},actions=resubmit(,${layout.localOutput})`));
  bridge.flows.add(parseFlow(`table=${layout.localOutput},reg15=0x8000,actions=output:1`));
  for (const [match, actions] of Object.entries(flows)) {
    const flow = { pipeline: "ingress", table: 0, stage: "", priority: 1, match, actions } as const;
    for (const compiled of compileLogicalFlow(flow, SCOPE).flows) bridge.flows.add(compiled);
  }

  const link = { isUp: true };
  const pinctrl = new Pinctrl({
    chassisName: "hv",
    ...{ clock, random, sb, layout, warn },
    chassisRow: () => chassis,
    connected: () => link.isUp,
    log: (line) => log.push(line),
    bridge: () => bridge,
    isResident: (binding) => local.includes(binding),
    localBindings: () => local,
    remembers: () => true,
    localnetPort: () => sb.find("Port_Binding", "type", "localnet"),
  });
  bridge.controller = (packetIn) => clock.defer(() => pinctrl.receive(packetIn));

  const wait = (milliseconds = 0) => {
    clock.settle();
    pinctrl.run();
    clock.advance(milliseconds);
  };
  const send = (from: string, layers: FrameLayers | string) => {
    const frame = typeof layers === "string" ? fromHex(layers) : encodeFrame(layers);
    const trace = new TraceNode({ kind: "send", from, frame });
    bridge.receive(bridge.portNamed(from)!, frame, trace);
    wait();
    return trace;
  };
  return { sb, datapath, local, link, log, pinctrl, addPort, send, wait, take: () => delivered.splice(0) };
}

/** The trace's notes and drop codes, in order. */
export function story({ event, children }: TraceNode): string[] {
  const own = event.kind === "note" ? [event.text] : event.kind === "drop" ? [event.reason.code] : [];
  return [...own, ...children.flatMap(story)];
}
