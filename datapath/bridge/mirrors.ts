/** Port mirroring. A packet is copied as it is when it first qualifies, and only once for each destination. */
import { Word } from "../packet/key.ts";
import type { Counter } from "./counter.ts";
import { isReservedMulticast, readMac } from "./normal/addresses.ts";
import { outputInVlan } from "./normal/output.ts";
import { carries, classify, type Membership, TRUNK_ALL } from "./normal/vlan.ts";
import type { Port } from "./port.ts";
import type { Translation } from "./translate/translation.ts";

/** A pass notes which have had their copy in one word. It is Open vSwitch's limit too. */
export const MAX_MIRRORS = 32;

/** Ports are given by name, and a bond by the names of all its members. */
export interface Mirror {
  readonly name: string;
  readonly sources: ReadonlySet<string> | "all";
  readonly destinations: ReadonlySet<string> | "all";
  /** None means all. */
  readonly vlans: readonly number[];
  /** The ports of one Port row, or a VLAN. */
  readonly output: readonly string[] | number;
  readonly snaplen: number | undefined;
  readonly counter: Counter;
}

export class Mirrors {
  private readonly all: readonly Mirror[];
  private readonly reserved: ReadonlySet<string>;
  /** For each mirror, the bits of those that have the same output. */
  private readonly twins: readonly number[];

  constructor(mirrors: readonly Mirror[]) {
    const outputs = mirrors.map(({ output }) => JSON.stringify(output));
    this.all = mirrors;
    this.reserved = new Set(mirrors.flatMap(({ output }) => (typeof output === "number" ? [] : output)));
    this.twins = outputs.map((own) =>
      outputs.reduce((bits, other, at) => (other === own ? bits | (1 << at) : bits), 0),
    );
  }

  /** Whether the port is a mirror's output, and so carries nothing else. */
  reserves({ name }: Port): boolean {
    return this.reserved.has(name);
  }

  /** Copies a packet that arrives by one of a mirror's `sources`, or leaves by one of its `destinations`. */
  copy(pass: Translation, port: Port, side: "sources" | "destinations"): void {
    const chosen = [...this.all.keys()].filter((index) => {
      const ports = this.all[index][side];
      return ports === "all" || ports.has(port.name);
    });
    const frame = chosen.length > 0 && classify(port.config.vlan ?? TRUNK_ALL, pass.working);
    if (frame) pass.expand(chosen.map((index) => ({ type: "task", run: () => this.copyFor(index, pass, frame) })));
  }

  private copyFor(index: number, pass: Translation, frame: Membership): void {
    const { name, vlans, output, snaplen, counter } = this.all[index];
    if (pass.mirrored & (1 << index) || (vlans.length > 0 && !vlans.includes(frame.vlan))) return;
    pass.mirrored |= this.twins[index];
    pass.decision.counters.push(counter);
    const { bridge } = pass;
    const isToVlan = typeof output === "number";
    if (isToVlan && (output === frame.vlan || isReservedMulticast(readMac(pass.working, Word.ethDst)))) return;
    const ports = isToVlan ? this.portsOf(pass, output) : output.flatMap((port) => bridge.portNamed(port) ?? []);
    const text = `Mirror ${name} copies the packet to ${isToVlan ? `VLAN ${output}` : output.join(" and ")}.`;
    pass.expand([], pass.call.trace?.add({ kind: "note", text }));
    const bundles = ports.filter((port) => port.bundle === port && !(snaplen && port.config.kind === "patch"));
    outputInVlan(pass, bundles, isToVlan ? { ...frame, vlan: output } : frame, snaplen);
  }

  private portsOf({ bridge }: Translation, vlan: number): Port[] {
    return [...bridge.ports.values()].filter(
      (port) => carries(port.config.vlan ?? TRUNK_ALL, vlan) && !this.reserves(port),
    );
  }
}
