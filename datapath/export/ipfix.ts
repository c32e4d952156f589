/** IPFIX (RFC 7011): records of sampled packets, for a whole bridge or for its `sample` actions. */
import type { Timer } from "../base/clock.ts";
import type { Random } from "../base/random.ts";
import type { Observer, Sampler } from "../bridge/observers.ts";
import type { Port } from "../bridge/port.ts";
import type { Switch } from "../bridge/switch.ts";
import type { SampleAction } from "../openflow/action.ts";
import { be16, be32 } from "../packet/headers/writer.ts";
import type { Packet } from "../packet/packet.ts";
import { be64, sendToCollectors, type Target } from "./collector.ts";
import { type Element, elementsOf, type Observation } from "./ipfix-fields.ts";

export interface IpfixConfig {
  readonly targets: readonly Target[];
  /** Seconds for which a flow's samples are added up, and the most flows that may wait so. */
  readonly cacheTimeout: number;
  readonly cacheFlows: number;
  readonly reportsTunnels: boolean;
  readonly virtualId: string | undefined;
  /** The rest is for a whole bridge. It samples one packet in this many. */
  readonly sampling: number;
  readonly domain: number;
  readonly point: number;
  readonly samplesInput: boolean;
  readonly samplesOutput: boolean;
}

/** Counts are estimates: each sample stands for the packets that were passed over. */
interface FlowRecord {
  readonly domain: number;
  readonly elements: readonly Element[];
  readonly first: number;
  last: number;
  packets: number;
  frameBytes: number;
  ipBytes: number;
}

const VERSION = 10;
const HEADER_SIZE = 16;
const TEMPLATE_SET = 2;
const FIRST_TEMPLATE = 256;
/** Milliseconds after which a template is sent again, since a collector on UDP may have missed it. */
const TEMPLATE_LIFETIME = 600_000;
const VARIABLE_LENGTH = 0xffff;
const PRIVATE_BIT = 0x8000;
const VMWARE = 6876;
const CERTAIN = 0xffff;
const Id = { octets: 1, packets: 2, endReason: 136, start: 152, end: 153, frameOctets: 352 } as const;
const EndReason = { timeout: 2, forced: 4, full: 5 } as const;

function set(id: number, body: readonly number[]): number[] {
  return [...be16(id), ...be16(4 + body.length), ...body];
}

function specifier([id, value, { isText, isPrivate } = {}]: Element): number[] {
  const length = be16(isText ? VARIABLE_LENGTH : value.length);
  return isPrivate ? [...be16(id | PRIVATE_BIT), ...length, ...be32(VMWARE)] : [...be16(id), ...length];
}

export class Ipfix implements Observer, Sampler {
  readonly name = "IPFIX";
  private readonly owner: Switch;
  private readonly config: IpfixConfig;
  private readonly random: Random;
  /** The oldest comes first. */
  private readonly flows = new Map<string, FlowRecord>();
  private readonly templates = new Map<string, { readonly id: number; sentAt: number }>();
  private readonly sequences = new Map<number, number>();
  private timer: Timer | undefined = undefined;

  /** `label` tells it from the switch's other exporters. */
  constructor(owner: Switch, label: string, config: IpfixConfig) {
    this.owner = owner;
    this.config = config;
    this.random = owner.random.fork(`ipfix ${owner.name} ${label}`);
  }

  stop(): void {
    this.timer?.cancel();
    this.sendWhile(() => true, EndReason.forced);
  }

  arrived(packet: Packet, from: Port, outputs: readonly Port[]): void {
    if (this.config.samplesInput) this.sampleBridge(packet, false, from, outputs.length === 1 ? outputs[0] : undefined);
  }

  leaving(packet: Packet, to: Port, from: Port | undefined): void {
    if (this.config.samplesOutput) this.sampleBridge(packet, true, from, to);
  }

  sample(
    packet: Packet,
    { probability, domain, point, samplingPort, direction }: SampleAction,
    from: Port | undefined,
  ): void {
    if (this.random.below(CERTAIN) >= probability) return;
    const port = samplingPort === undefined ? undefined : from?.bridge.ports.get(samplingPort);
    const isEgress = direction ? direction === "egress" : port !== undefined && port !== from;
    const observation = {
      key: packet.key,
      domain,
      point,
      isEgress,
      from,
      to: isEgress ? port : undefined,
      tunnelPort: port,
    };
    this.record(packet, observation, Math.round(CERTAIN / probability));
  }

  private sampleBridge(packet: Packet, isEgress: boolean, from: Port | undefined, to: Port | undefined): void {
    const { sampling, domain, point } = this.config;
    if (this.random.below(sampling) !== 0) return;
    this.record(
      packet,
      { key: packet.key, domain, point, isEgress, from, to, tunnelPort: isEgress ? to : from },
      sampling,
    );
  }

  private record({ length, l3, l4, end }: Packet, observation: Observation, weight: number): void {
    const { reportsTunnels, virtualId, cacheFlows, cacheTimeout } = this.config;
    const { now } = this.owner.clock;
    const { domain } = observation;
    const elements = elementsOf(reportsTunnels ? observation : { ...observation, tunnelPort: undefined }, virtualId);
    const id = JSON.stringify([domain, elements]);
    const flow = this.flows.get(id) ?? {
      domain,
      elements,
      first: now,
      last: now,
      packets: 0,
      frameBytes: 0,
      ipBytes: 0,
    };
    this.flows.set(id, flow);
    flow.last = now;
    flow.packets += weight;
    flow.frameBytes += weight * length;
    flow.ipBytes += l4 < 0 ? 0 : weight * (end - l3);
    if (cacheTimeout === 0) return this.sendWhile(() => true, EndReason.timeout);
    this.sendWhile(() => this.flows.size > cacheFlows, EndReason.full);
    if (!this.timer) this.scheduleExpiry();
  }

  private scheduleExpiry(): void {
    const { clock } = this.owner;
    const [oldest] = this.flows.values();
    this.timer =
      oldest &&
      clock.after(oldest.first + 1000 * this.config.cacheTimeout - clock.now, () => {
        this.sendWhile(({ first }) => first <= oldest.first, EndReason.timeout);
        this.scheduleExpiry();
      });
  }

  private sendWhile(isDue: (flow: FlowRecord) => boolean, reason: number): void {
    for (const [id, flow] of this.flows) {
      if (!isDue(flow)) return;
      this.flows.delete(id);
      this.send(flow, reason);
    }
  }

  private send(
    { domain, elements: keys, first, last, packets, frameBytes, ipBytes }: FlowRecord,
    reason: number,
  ): void {
    const { now } = this.owner.clock;
    const elements: Element[] = [
      ...keys,
      [Id.start, be64(first)],
      [Id.end, be64(last)],
      [Id.packets, be64(packets)],
      [Id.frameOctets, be64(frameBytes)],
      [Id.octets, be64(ipBytes)],
      [Id.endReason, [reason]],
    ];
    const specifiers = elements.flatMap(specifier);
    const shape = [domain, specifiers].join();
    const template = this.templates.get(shape) ?? { id: FIRST_TEMPLATE + this.templates.size, sentAt: -Infinity };
    const sets = set(
      template.id,
      elements.flatMap(([, value, kind]) => (kind?.isText ? [value.length, ...value] : value)),
    );
    if (now - template.sentAt >= TEMPLATE_LIFETIME) {
      this.templates.set(shape, { id: template.id, sentAt: now });
      sets.unshift(...set(TEMPLATE_SET, [...be16(template.id), ...be16(elements.length), ...specifiers]));
    }
    const sequence = this.sequences.get(domain) ?? 0;
    this.sequences.set(domain, sequence + 1);
    const header = [
      ...be16(VERSION),
      ...be16(HEADER_SIZE + sets.length),
      ...[now / 1000, sequence, domain].flatMap(be32),
    ];
    sendToCollectors(this.owner, this.config.targets, [...header, ...sets]);
  }
}
