/** The NORMAL action: an ordinary learning switch. It admits a frame to a VLAN, learns from it, and picks its ports. */
import { ReservedPort } from "../../openflow/action.ts";
import { Word } from "../../packet/key.ts";
import { isVlanType } from "../../packet/protocols.ts";
import { drops } from "../drops.ts";
import type { Port } from "../port.ts";
import type { DropReason } from "../trace.ts";
import type { Translation } from "../translate/translation.ts";
import { isGratuitousArp, isMulticast, isReservedMulticast, readMac } from "./addresses.ts";
import { outputInVlan } from "./output.ts";
import { carries, classify, type Membership, TRUNK_ALL, VID_MASK } from "./vlan.ts";

/** For this many milliseconds after a gratuitous ARP, a copy that comes back by a bond does not move the MAC. */
const ANNOUNCEMENT_LOCK = 5000;

/** A frame that NORMAL has admitted. It has no port if a controller made it. */
interface Arrival extends Membership {
  readonly port: Port | undefined;
  readonly destination: number;
}

export function normal(pass: Translation): void {
  const arrival = admit(pass);
  if ("code" in arrival) return pass.drop(arrival);
  if (arrival.port) learnSource(pass, arrival.port, arrival.vlan);
  const { bridge } = pass;
  const from = arrival.port?.bundle;
  const listeners = bridge.snooping?.route(pass, from, arrival.vlan, arrival.destination);
  const learned = bridge.macTable.find(arrival.destination, arrival.vlan)?.port;
  const ports = listeners ?? (learned ? toLearned(pass, learned, from) : flood(pass, arrival));
  outputInVlan(pass, ports, arrival);
}

function admit(pass: Translation): Arrival | DropReason {
  const { bridge, working } = pass;
  const inPort = working.read(Word.inPort);
  const port = bridge.ports.get(inPort);
  const tci = working.read(Word.vlanTci);
  const destination = readMac(working, Word.ethDst);
  const membership = classify(port?.config.vlan ?? TRUNK_ALL, working);
  if (!port && inPort !== ReservedPort.none && inPort !== ReservedPort.controller) {
    return drops.normal(`NORMAL does not know the input port, number ${inPort}`);
  }
  if (tci === 0 && isVlanType(working.read(Word.ethType))) return drops.normal("the frame ends within its VLAN tag");
  if (port && bridge.mirrors?.reserves(port)) return drops.mirrorPort(port.name);
  if (!membership) return drops.wrongVlan(port?.name ?? "", tci & VID_MASK);
  if (port && isReservedMulticast(destination) && !bridge.normalConfig.forwardBpdu) {
    return drops.normal("NORMAL does not forward frames for a reserved multicast address");
  }
  return port?.bond?.refusal(pass, port, membership.vlan) ?? { ...membership, port, destination };
}

/**
 * It learns at once, so that an answer which flows make within the same pass finds its way back. Of a controller's
 * packet, Open vSwitch learns only when the pass is over.
 */
function learnSource({ bridge, working, decision, isDry, isPacketOut }: Translation, port: Port, vlan: number): void {
  const { macTable, normalConfig, switch: owner } = bridge;
  const source = readMac(working, Word.ethSrc);
  if (isDry || isMulticast(source) || normalConfig.floodVlans.includes(vlan)) return;
  const isAnnouncement = macTable.hasBonds && isGratuitousArp(working);
  // What becomes of an announcement depends on the time, so its decision must not be cached.
  if (isAnnouncement) owner.invalidate();
  if (isAnnouncement && port.bond && macTable.isLocked(source, vlan)) return;
  if (isPacketOut) return void decision.effects.push({ kind: "learn_mac", macTable, source, vlan, port: port.bundle });
  const entry = macTable.learn(source, vlan, port.bundle);
  if (isAnnouncement && !port.bond) entry.lockedUntil = owner.clock.now + ANNOUNCEMENT_LOCK;
  decision.effects.push({ kind: "see_mac", entry });
}

function toLearned(pass: Translation, port: Port, from: Port | undefined): Port[] {
  const name = port.bond?.name ?? port.name;
  if (port === from) pass.drop(drops.normal(`the destination is behind the input port, ${name}`));
  else if (pass.bridge.mirrors?.reserves(port)) pass.drop(drops.mirrorPort(name));
  else {
    pass.call.trace?.add({ kind: "note", text: `NORMAL has learned that the destination is behind ${name}.` });
    return [port];
  }
  return [];
}

function flood(pass: Translation, { port: from, vlan, customer }: Arrival): Port[] {
  const { bridge, call } = pass;
  const others = [...bridge.ports.values()].filter(
    (port) => port.bundle === port && port !== from?.bundle && port.isFlooded && !bridge.mirrors?.reserves(port),
  );
  const carriesIt = (port: Port): boolean => carries(port.config.vlan ?? TRUNK_ALL, vlan, customer?.vlan);
  const ports = others.filter(carriesIt);
  if (!call.trace) return ports;
  const scope = vlan === 0 ? "untagged frames" : `VLAN ${vlan}`;
  if (ports.length > 0) call.trace.add({ kind: "note", text: `NORMAL floods to the ports that carry ${scope}.` });
  // A trunk that leaves out the VLAN is the likeliest reason why a flood does not arrive.
  const trunks = others.filter((port) => port.config.vlan?.trunks?.length && !carriesIt(port));
  for (const trunk of trunks) pass.drop(drops.notTrunked(trunk.bond?.name ?? trunk.name, scope));
  if (ports.length + trunks.length === 0) pass.drop(drops.normal(`no other port of ${bridge.name} carries ${scope}`));
  return ports;
}
