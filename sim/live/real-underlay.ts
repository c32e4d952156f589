/**
 * Puts some chassis on the real network. Each listens on its own address, and whatever it tunnels to any other chassis
 * leaves this machine. The others are taken to run elsewhere, so their simulated twins send nothing.
 */

import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { formatIp } from "../../datapath/packet/address.ts";
import { decodeFrame } from "../../datapath/packet/codec.ts";
import { IpProto, WellKnownPort } from "../../datapath/packet/protocols.ts";
import { underlayDestination, underlayId } from "../../datapath/tunnel/underlay.ts";
import type { Chassis } from "../network/chassis.ts";
import type { LiveLab } from "./live-lab.ts";
import { finishTunnelled } from "./offloads.ts";
import { openSocket, type Listener, type TunnelSocket } from "./tunnel-sockets.ts";

const TRANSPORTS = new Map<string, Pick<Listener, "protocol" | "port">>([
  ["geneve", { protocol: IpProto.udp, port: WellKnownPort.geneve }],
  ["vxlan", { protocol: IpProto.udp, port: WellKnownPort.vxlan }],
  ["stt", { protocol: IpProto.tcp, port: WellKnownPort.stt }],
  ["gre", { protocol: IpProto.gre, port: 0 }],
]);

function keyOf({ address, protocol, port }: Pick<Listener, "address" | "protocol" | "port">): string {
  return `${underlayId(address)} ${protocol} ${port}`;
}

export class RealUnderlay {
  private readonly live: LiveLab;
  private readonly local: readonly Chassis[];
  private readonly mtu: number;
  private readonly warn: Warn;
  private readonly sockets = new Map<string, TunnelSocket>();

  constructor(live: LiveLab, local: readonly Chassis[], mtu: number, warn: Warn) {
    this.mtu = mtu;
    this.live = live;
    this.local = local;
    this.warn = warn;
  }

  /** Returns a sentence for each socket. */
  async open(): Promise<string[]> {
    this.divert();
    const sentences: string[] = [];
    for (const chassis of this.local) {
      for (const listener of listenersOf(chassis, this.mtu)) {
        const onFrame = (frame: Uint8Array): void => {
          if (chassis.isConnected)
            this.live.receive("the underlay", frame, (trace) => this.arrive(chassis, frame, trace));
        };
        this.sockets.set(keyOf(listener), await openSocket(listener, onFrame, this.warn));
        sentences.push(
          `${listener.title} are on ${formatIp(listener.address)}${listener.port ? ` port ${listener.port}` : ""}`,
        );
      }
    }
    return sentences;
  }

  close(): void {
    for (const socket of this.sockets.values()) socket.close();
    this.sockets.clear();
  }

  private divert(): void {
    const { network } = this.live.lab;
    const localIds = new Set(this.local.flatMap((chassis) => chassis.switch.addresses.map(underlayId)));
    for (const node of [...network.chassis.values(), ...network.vteps.values()]) {
      const simulated = node.switch.underlay;
      node.switch.underlay = !this.local.some((chassis) => chassis === node)
        ? () => {}
        : (frame, trace) => {
            if (!node.isConnected || localIds.has(underlayDestination(frame))) simulated?.(frame, trace);
            else this.leave(frame, trace);
          };
    }
    network.settle();
  }

  private arrive(chassis: Chassis, frame: Uint8Array, trace: TraceNode | undefined): void {
    this.live.lab.captures?.recordUnderlay(frame);
    chassis.receiveUnderlay(frame, trace);
  }

  private leave(frame: Uint8Array, trace: TraceNode | undefined): void {
    const { ip, udp, tcp } = decodeFrame(frame);
    if (!ip) return;
    this.live.lab.captures?.recordUnderlay(frame);
    const socket = this.sockets.get(
      keyOf({ address: ip.src, protocol: ip.protocol ?? 0, port: (udp ?? tcp)?.dst ?? 0 }),
    );
    socket?.send(frame, ip.dst);
    if (socket) trace?.add({ kind: "deliver", to: formatIp(ip.dst), frame: new Uint8Array(frame) });
  }
}

/** One for each of a chassis's addresses and each kind of tunnel that it has. */
function listenersOf(chassis: Chassis, mtu: number): Listener[] {
  const listeners = new Map<string, Listener>();
  for (const { type, options } of chassis.db.rows("Interface")) {
    const transport = TRANSPORTS.get(type);
    if (!transport) continue;
    const port = transport.port && (Number(options.get("dst_port")) || transport.port);
    const finish = (payload: Uint8Array): Uint8Array[] => finishTunnelled(type, payload, mtu);
    for (const address of chassis.switch.addresses) {
      const listener = {
        title: `${chassis.name}'s ${type} tunnels`,
        address,
        protocol: transport.protocol,
        port,
        finish,
      };
      listeners.set(keyOf(listener), listener);
    }
  }
  if (listeners.size > 0) return [...listeners.values()];
  throw new InputError(`${chassis.name} has no tunnels`, {
    hint: "Add the chassis at their far ends to the scenario.",
  });
}
