/** NetFlow version 5: a record for each IPv4 flow, sent when the flow falls idle or has been active for long. */
import type { Timer } from "../base/clock.ts";
import type { Observer } from "../bridge/observers.ts";
import type { Port } from "../bridge/port.ts";
import type { Switch } from "../bridge/switch.ts";
import { be16, be32 } from "../packet/headers/writer.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { Ecn, EthType, IpProto } from "../packet/protocols.ts";
import { sendToCollectors, type Target } from "./collector.ts";

export interface NetFlowConfig {
  readonly targets: readonly Target[];
  readonly engineType: number;
  readonly engineId: number;
  /** In milliseconds. */
  readonly activeTimeout: number;
  /** Whether the top seven bits of an interface number are the engine's ID. */
  readonly addsIdToInterface: boolean;
}

interface FlowRecord {
  /** The bytes before the counters, and the ports that follow the times. */
  readonly ends: readonly number[];
  readonly ports: readonly number[];
  readonly protocol: number;
  readonly tos: number;
  readonly first: number;
  last: number;
  packets: number;
  bytes: number;
  tcpFlags: number;
}

const VERSION = 5;
const RECORDS_PER_DATAGRAM = 30;
/** With this many flows, or this many bytes in one, the records are sent early. */
const MAX_FLOWS = 65_536;
const MAX_BYTES = 0xfff0_0000;
const SWEEP_INTERVAL = 1000;
const Output = { several: 0xfffe, none: 0xffff } as const;

export class NetFlow implements Observer {
  readonly name = "NetFlow";
  private readonly owner: Switch;
  private readonly config: NetFlowConfig;
  private readonly flows = new Map<string, FlowRecord>();
  private sequence = 0;
  private timer: Timer | undefined = undefined;

  constructor(owner: Switch, config: NetFlowConfig) {
    this.owner = owner;
    this.config = config;
  }

  stop(): void {
    this.timer?.cancel();
    this.send(() => true);
  }

  arrived({ key, length }: Packet, port: Port, outputs: readonly Port[]): void {
    if (key[Word.ethType] !== EthType.ipv4) return;
    const { clock } = this.owner;
    const [protocol, tos] = [key[Word.ipProto], key[Word.ipTos] & ~Ecn.mask];
    const output = outputs.length > 1 ? Output.several : (outputs.at(0)?.ofport ?? Output.none);
    const interfaces = [port.ofport, output].flatMap((number) => be16(this.interfaceNumber(number)));
    const ends = [...be32(key[Word.ipSrc]), ...be32(key[Word.ipDst]), ...be32(0), ...interfaces];
    const [source, destination] = [key[Word.tpSrc], key[Word.tpDst]];
    const ports = protocol === IpProto.icmp ? [0, 0, source, destination] : [...be16(source), ...be16(destination)];
    const id = [ends, ports, protocol, tos].join();
    const flow = this.flows.get(id) ?? {
      ends,
      ports,
      protocol,
      tos,
      first: clock.now,
      last: 0,
      packets: 0,
      bytes: 0,
      tcpFlags: 0,
    };
    this.flows.set(id, flow);
    flow.last = clock.now;
    flow.packets++;
    flow.bytes += length;
    flow.tcpFlags |= key[Word.tcpFlags] & 0xff;
    if (this.flows.size >= MAX_FLOWS || flow.bytes >= MAX_BYTES) this.send(() => true);
    this.timer ??= clock.after(SWEEP_INTERVAL, () => this.sweep());
  }

  private interfaceNumber(ofport: number): number {
    const { addsIdToInterface, engineId } = this.config;
    return addsIdToInterface ? ((engineId & 0x7f) << 9) | (ofport & 0x1ff) : ofport;
  }

  private sweep(): void {
    const { clock, cache } = this.owner;
    this.send(({ first, last }) => clock.now - last >= cache.maxIdle || clock.now - first >= this.config.activeTimeout);
    this.timer = this.flows.size > 0 ? clock.after(SWEEP_INTERVAL, () => this.sweep()) : undefined;
  }

  private send(isDue: (flow: FlowRecord) => boolean): void {
    const due = [...this.flows].filter(([, flow]) => isDue(flow));
    for (const [id] of due) this.flows.delete(id);
    for (let at = 0; at < due.length; at += RECORDS_PER_DATAGRAM) {
      this.sendDatagram(due.slice(at, at + RECORDS_PER_DATAGRAM).map(([, flow]) => flow));
    }
  }

  private sendDatagram(flows: readonly FlowRecord[]): void {
    const { targets, engineType, engineId } = this.config;
    const { now } = this.owner.clock;
    const times = [now, now / 1000, (now % 1000) * 1e6].flatMap(be32);
    const header = [
      ...be16(VERSION),
      ...be16(flows.length),
      ...times,
      ...be32(this.sequence),
      engineType,
      engineId,
      0,
      0,
    ];
    const records = flows.flatMap(({ ends, packets, bytes, first, last, ports, tcpFlags, protocol, tos }) => [
      ...ends,
      ...[packets, bytes, first, last].flatMap(be32),
      ...ports,
      ...[0, tcpFlags, protocol, tos],
      ...new Uint8Array(8),
    ]);
    this.sequence += flows.length;
    sendToCollectors(this.owner, targets, [...header, ...records]);
  }
}
