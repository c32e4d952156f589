/** A chassis whose address is on a port of its own switch. Its tunnels then run over its bridges and links. */
import type { Port } from "../../datapath/bridge/port.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { DropReason, TraceNode } from "../../datapath/bridge/trace.ts";
import { read16, readBig } from "../../datapath/packet/bytes.ts";
import { isVlanType } from "../../datapath/packet/protocols.ts";
import { underlayMac } from "../../datapath/tunnel/underlay.ts";
import type { Site } from "./site.ts";

/** Sends the switch's tunnel frames into the port of this name, whenever there is one. */
export function sendTunnelsInto(target: Switch, name: string, { cables, underlay }: Site): void {
  target.underlay = cables.to(`the tunnels of ${target.name}`, (frame, trace) => {
    const port = target.portNamed(name);
    if (port) underlay.tap?.(frame);
    if (port) port.bridge.receive(port, frame, trace);
    else
      trace?.add({ kind: "drop", reason: { code: "no-such-port", text: `${target.name} has no tunnel-port ${name}` } });
  });
}

/** Hands what leaves by the port to the switch's tunnels, as the host's IP stack would. */
export function takeTunnelsFrom(port: Port): void {
  const { place, switch: target } = port.bridge;
  port.transmit = (frame: Uint8Array, trace?: TraceNode): void => {
    const reason = refusal(port, frame);
    if (reason) trace?.add({ kind: "drop", place, reason });
    else target.receiveUnderlay(frame, trace);
  };
}

function refusal({ name, bridge }: Port, frame: Uint8Array): DropReason | undefined {
  const destination = readBig(frame, 0, 6);
  if (!bridge.switch.addresses.some((address) => underlayMac(address) === destination)) {
    return { code: "wrong-mac", text: `it is not addressed to ${bridge.switch.name}` };
  }
  const isTagged = isVlanType(read16(frame, 12));
  return isTagged ? { code: "vlan", text: `the address on ${name} takes only untagged frames` } : undefined;
}
