/** A chassis whose address is on a port of its own switch. Its tunnels then run over its bridges and links. */
import type { Port } from "../../datapath/bridge/port.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { DropReason, TraceNode } from "../../datapath/bridge/trace.ts";
import { read16, readBig } from "../../datapath/packet/bytes.ts";
import { HeaderSize, isVlanType } from "../../datapath/packet/protocols.ts";
import { underlayMac } from "../../datapath/tunnel/underlay.ts";
import type { Site } from "./site.ts";

/** A tunnel may carry another's frames, but this many layers from one sender are a loop. */
const MOST_LAYERS = 4;
/** Those layers lie within this many bytes. */
const SEARCHED_BYTES = 1536;

/** Each layer starts with the sender's MAC and the type of IP. */
function wrapsItself(frame: Uint8Array): boolean {
  const bytes = Buffer.from(frame.buffer, frame.byteOffset, Math.min(frame.length, SEARCHED_BYTES));
  const sender = frame.subarray(6, HeaderSize.ethernet);
  let layers = 0;
  for (let at = bytes.indexOf(sender); at >= 0; at = bytes.indexOf(sender, at + 1)) layers++;
  return layers > MOST_LAYERS;
}

/** Sends the switch's tunnel frames into the port of this name, whenever there is one. */
export function sendTunnelsInto(target: Switch, name: string, { cables, underlay }: Site): void {
  target.underlay = cables.to(`the tunnels of ${target.name}`, (frame, trace) => {
    const port = target.portNamed(name);
    if (wrapsItself(frame)) {
      const text = `there is a loop through the tunnels of ${target.name}: their own frames keep entering them`;
      trace?.add({ kind: "drop", reason: { code: "forwarding-loop", text } });
      return target.warn({ message: text, hint: "Keep tunnel ports off the bridge that has the tunnel-port." });
    }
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
