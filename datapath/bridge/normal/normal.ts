/** The NORMAL action: an ordinary learning switch. It admits a frame to a VLAN, learns from it, and picks its ports. */
import { ReservedPort } from "../../openflow/action.ts";
import { Word } from "../../packet/key.ts";
import { isVlanType } from "../../packet/protocols.ts";
import { drops } from "../drops.ts";
import type { Port } from "../port.ts";
import type { Step } from "../translate/start.ts";
import type { Translation } from "../translate/translation.ts";
import type { WorkingKey } from "../translate/working-key.ts";
import { isMulticast, isReservedMulticast } from "./addresses.ts";
import { carries, inputVlan, outputTci, TRUNK_ALL, VID_MASK } from "./vlan.ts";

/** A frame that NORMAL has admitted. It has no port if a controller made it. */
interface Arrival {
  readonly port: Port | undefined;
  readonly vlan: number;
  readonly tci: number;
  readonly destination: number;
}

function readMac(working: WorkingKey, word: number): number {
  return working.read(word) * 2 ** 32 + (working.read(word + 1) >>> 0);
}

export function normal(pass: Translation): void {
  const arrival = admit(pass);
  if (!arrival) return;
  learnSource(pass, arrival);
  const steps: Step[] = [];
  let tci = arrival.tci;
  const retag = (wanted: number): void => {
    if (wanted !== tci) steps.push({ type: "retag", tci: (tci = wanted) });
  };
  for (const port of choosePorts(pass, arrival)) {
    retag(outputTci(port.config.vlan ?? TRUNK_ALL, arrival.vlan, arrival.tci));
    steps.push({ type: "output", port: port.ofport });
  }
  retag(arrival.tci);
  pass.expand(steps);
}

function admit(pass: Translation): Arrival | undefined {
  const { bridge, working } = pass;
  const inPort = working.read(Word.inPort);
  const port = bridge.ports.get(inPort);
  const tci = working.read(Word.vlanTci);
  const destination = readMac(working, Word.ethDst);
  const vlan = inputVlan(port?.config.vlan ?? TRUNK_ALL, tci & VID_MASK);
  if (!port && inPort !== ReservedPort.none && inPort !== ReservedPort.controller) {
    pass.drop(drops.normal(`NORMAL does not know the input port, number ${inPort}`));
  } else if (tci === 0 && isVlanType(working.read(Word.ethType))) {
    pass.drop(drops.normal("the frame ends within its VLAN tag"));
  } else if (vlan === undefined) {
    pass.drop(drops.wrongVlan(port?.name ?? "", tci & VID_MASK));
  } else if (isReservedMulticast(destination) && !bridge.normalConfig.forwardBpdu) {
    pass.drop(drops.normal("NORMAL does not forward frames for a reserved multicast address"));
  } else return { port, vlan, tci, destination };
  return undefined;
}

/** It learns at once, so that an answer which flows make within the same pass finds its way back. */
function learnSource({ bridge, working, decision }: Translation, { port, vlan }: Arrival): void {
  const source = readMac(working, Word.ethSrc);
  if (!port || isMulticast(source) || bridge.normalConfig.floodVlans.includes(vlan)) return;
  decision.effects.push({ kind: "see_mac", entry: bridge.macTable.learn(source, vlan, port) });
}

function mayForward({ port: from, vlan }: Arrival, to: Port): boolean {
  return to !== from && carries(to.config.vlan ?? TRUNK_ALL, vlan) && !(from?.config.protected && to.config.protected);
}

function choosePorts(pass: Translation, arrival: Arrival): Port[] {
  const { bridge, call } = pass;
  const learned = bridge.macTable.portFor(arrival.destination, arrival.vlan);
  const candidates = learned ? [learned] : [...bridge.ports.values()].filter(({ blocked }) => !blocked.flood);
  const ports = candidates.filter((port) => mayForward(arrival, port));
  if (!call.trace) return ports;
  const scope = arrival.vlan === 0 ? "untagged frames" : `VLAN ${arrival.vlan}`;
  if (ports.length > 0) {
    const text = learned
      ? `NORMAL has learned that the destination is behind ${learned.name}.`
      : `NORMAL floods to the ports that carry ${scope}.`;
    call.trace.add({ kind: "note", text });
  } else if (!learned) pass.drop(drops.normal(`no other port of ${bridge.name} carries ${scope}`));
  else if (learned === arrival.port)
    pass.drop(drops.normal(`the destination is behind the input port, ${learned.name}`));
  else pass.drop(drops.normal(`the input port and ${learned.name} are both protected`));
  return ports;
}
