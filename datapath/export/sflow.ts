/** sFlow version 5: the headers of sampled packets, and every port's counters at intervals. */
import type { Timer } from "../base/clock.ts";
import type { Random } from "../base/random.ts";
import type { Bridge } from "../bridge/bridge.ts";
import { VID_MASK } from "../bridge/normal/vlan.ts";
import type { Observer } from "../bridge/observers.ts";
import { LINK_SPEED, type Port } from "../bridge/port.ts";
import type { IpAddress } from "../packet/address.ts";
import { ipBytes } from "../packet/bytes.ts";
import { be32, padded } from "../packet/headers/writer.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { be64, sendToCollectors, sourceFor, type Target } from "./collector.ts";

export interface SflowConfig {
  readonly targets: readonly Target[];
  /** One packet in this many, on average. 0 samples none. */
  readonly sampling: number;
  /** In seconds. 0 never polls. */
  readonly polling: number;
  readonly headerBytes: number;
  /** The address by which collectors know the switch. By default, its own. */
  readonly agent: IpAddress | undefined;
}

const VERSION = 5;
const Format = { flowSample: 1, counterSample: 2, rawHeader: 1, switchData: 1001, interfaceCounters: 1 } as const;
const Output = { discarded: 0x4000_0100, several: 0x8000_0000 } as const;
/** The data source of flow samples is the whole bridge: a logical entity, and its index. */
const BRIDGE_SOURCE = (2 << 24) | 1000;
const ETHERNET = { protocol: 1, interfaceType: 6, checksumSize: 4 };
const FULL_DUPLEX = 1;
const UNKNOWN = 0xffff_ffff;

function words(...values: number[]): number[] {
  return values.flatMap(be32);
}

function structure(format: number, body: readonly number[]): number[] {
  return [...words(format, body.length), ...body];
}

export class Sflow implements Observer {
  readonly name = "sFlow";
  private readonly bridge: Bridge;
  private readonly config: SflowConfig;
  private readonly random: Random;
  private seen = 0;
  private sampled = 0;
  private polls = 0;
  private datagrams = 0;
  private timer: Timer | undefined = undefined;

  constructor(bridge: Bridge, config: SflowConfig) {
    this.bridge = bridge;
    this.config = config;
    this.random = bridge.switch.random.fork(`sflow ${bridge.switch.name} ${bridge.name}`);
    if (config.polling > 0) this.schedulePoll();
  }

  stop(): void {
    this.timer?.cancel();
  }

  arrived({ key, frame }: Packet, port: Port, outputs: readonly Port[]): void {
    const { sampling, headerBytes } = this.config;
    this.seen++;
    if (sampling === 0 || this.random.below(sampling) !== 0) return;
    const output = outputs.length > 1 ? Output.several + outputs.length : (outputs.at(0)?.ifindex ?? Output.discarded);
    const tag = [key[Word.vlanTci] & VID_MASK, key[Word.vlanTci] >> 13];
    const header = frame.subarray(0, headerBytes);
    const { protocol, checksumSize } = ETHERNET;
    const sizes = words(protocol, frame.length + checksumSize, checksumSize, header.length);
    const records = [
      structure(Format.switchData, words(...tag, ...tag)),
      structure(Format.rawHeader, [...sizes, ...padded(header, 4)]),
    ];
    const start = words(++this.sampled, BRIDGE_SOURCE, sampling, this.seen, 0, port.ifindex, output, records.length);
    this.send(structure(Format.flowSample, [...start, ...records.flat()]));
  }

  private schedulePoll(): void {
    this.timer = this.bridge.switch.clock.after(1000 * this.config.polling, () => {
      this.polls++;
      for (const port of this.bridge.ports.values()) if (!port.tunnel && port.config.kind !== "patch") this.poll(port);
      this.schedulePoll();
    });
  }

  private poll({ ifindex, stats: { rx, tx }, isLinkUp, faults, policer, txDropped }: Port): void {
    const status = (faults.includes("admin") ? 0 : 1) | (isLinkUp ? 2 : 0);
    const counters = [
      ...[...words(ifindex, ETHERNET.interfaceType), ...be64(LINK_SPEED), ...words(FULL_DUPLEX, status)],
      ...[...be64(rx.bytes), ...words(rx.packets, UNKNOWN, UNKNOWN, policer?.dropped ?? 0, 0, UNKNOWN)],
      ...[...be64(tx.bytes), ...words(tx.packets, UNKNOWN, UNKNOWN, txDropped, 0, 0)],
    ];
    this.send(
      structure(Format.counterSample, [
        ...words(this.polls, ifindex, 1),
        ...structure(Format.interfaceCounters, counters),
      ]),
    );
  }

  private send(sample: readonly number[]): void {
    const { switch: owner } = this.bridge;
    const { targets } = this.config;
    const agent = this.config.agent ?? sourceFor(owner, targets[0].ip);
    const start = [...words(VERSION, agent.version === 4 ? 1 : 2), ...ipBytes(agent)];
    sendToCollectors(owner, targets, [...start, ...words(0, ++this.datagrams, owner.clock.now, 1), ...sample]);
  }
}
