import { InputError } from "../../datapath/base/errors.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { formatIp, type IpAddress } from "../../datapath/packet/address.ts";
import { decodeFrame } from "../../datapath/packet/codec.ts";
import { underlayDestination, underlayId } from "../../datapath/tunnel/underlay.ts";
import type { Cables, Receiver } from "./cables.ts";

/** A machine with a tunnel address. */
export interface UnderlayNode {
  readonly name: string;
  readonly isConnected: boolean;
  /** If its address is on a port of its own switch, and so not on this network. */
  readonly tunnelPort?: string | undefined;
  receiveUnderlay(frame: Uint8Array, trace?: TraceNode): void;
}

export function dropAsDown(name: string, trace: TraceNode | undefined): void {
  trace?.add({ kind: "drop", reason: { code: "chassis-down", text: `${name} is down` } });
}

/** The IP network that tunnels run over. Every address reaches every other in one hop. */
export class Underlay {
  /** Sees every frame that is put on the network. */
  tap: ((frame: Uint8Array) => void) | undefined;
  private readonly cables: Cables;
  private readonly nodes = new Map<unknown, { readonly node: UnderlayNode; readonly carry: Receiver }>();

  constructor(cables: Cables) {
    this.cables = cables;
  }

  attach(node: UnderlayNode, ip: IpAddress): void {
    const owner = this.nodes.get(underlayId(ip))?.node;
    if (owner === node) return;
    if (owner) throw new InputError(`${owner.name} already has the address ${formatIp(ip)}`);
    const carry = this.cables.to(node.name, (frame, trace) => node.receiveUnderlay(frame, trace));
    this.nodes.set(underlayId(ip), { node, carry });
  }

  send(from: UnderlayNode, frame: Uint8Array, trace?: TraceNode): void {
    if (!from.isConnected) return dropAsDown(from.name, trace);
    this.tap?.(frame);
    const to = this.nodes.get(underlayDestination(frame));
    if (to?.node.tunnelPort !== undefined) {
      const text = `${to.node.name} has a tunnel-port, and ${from.name} has none by which to reach it`;
      trace?.add({ kind: "drop", reason: { code: "no-such-chassis", text } });
    } else if (to?.node.isConnected) to.carry(frame, trace);
    else if (to) dropAsDown(to.node.name, trace);
    else if (trace) {
      const { ip } = decodeFrame(frame);
      const text = `no chassis has the tunnel's remote address${ip ? ` ${formatIp(ip.dst)}` : ""}`;
      trace.add({ kind: "drop", reason: { code: "no-such-chassis", text } });
    }
  }
}
