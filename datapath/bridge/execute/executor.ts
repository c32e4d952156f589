/**
 * Moves packets through a switch. Each pass finds a decision, in the cache or by translation, and then carries it out.
 * Cached, uncached and traced packets differ only in where the decision comes from.
 *
 * Packets live in a pool, one for each level of nesting, so a cached frame allocates nothing and any callback may
 * send another frame into the switch.
 */
import { clearConntrack } from "../../conntrack/request.ts";
import type { Action } from "../../openflow/action.ts";
import { Word } from "../../packet/key.ts";
import { Packet } from "../../packet/packet.ts";
import { VLAN_PRESENT } from "../../packet/protocols.ts";
import { popVlan, pushVlan, setHeaderWord } from "../../packet/rewrite.ts";
import type { Bridge } from "../bridge.ts";
import { credit } from "../counter.ts";
import { drops } from "../drops.ts";
import { MAX_NESTING, MAX_WORK } from "../limits.ts";
import type { Port } from "../port.ts";
import { copyFrame, copyKey } from "../snapshot.ts";
import type { Switch } from "../switch.ts";
import type { TraceEvent, TraceNode } from "../trace.ts";
import { type Paused, type Start, startAtPort, startFromKey } from "../translate/start.ts";
import { translate } from "../translate/translate.ts";
import type { Manner } from "../translate/translation.ts";
import { loadRegisters, WorkingKey } from "../translate/working-key.ts";
import type { Decision } from "./decision.ts";
import { output, sendToController } from "./deliver.ts";
import { applyEffect } from "./effects.ts";
import type { CtOperation, MeterOperation, SnapshotOperation, Writes } from "./operation.ts";
import { type Plan, planOf } from "./plan.ts";

const FOR_THE_CACHE: Manner = { findsTerms: true, isDry: false };
const FOR_ONE_PACKET: Manner = { findsTerms: false, isDry: false };

function rewrite(packet: Packet, writes: Writes): void {
  for (let at = 0; at < writes.length; at += 3) {
    setHeaderWord(packet, writes[at], (packet.key[writes[at]] & ~writes[at + 1]) | writes[at + 2]);
  }
}

function snapshot({ writes, events }: SnapshotOperation, packet: Packet): void {
  const copy = writes.length > 0 ? packet.clone() : packet;
  rewrite(copy, writes);
  const frame = copyFrame(copy.frame);
  for (const event of events) event.frame = frame;
}

function conntrackEvent(
  { bridge, request, metadata }: CtOperation,
  packet: Packet,
  entry: string | undefined,
): TraceEvent {
  const key = copyKey(packet.key);
  loadRegisters(key, metadata);
  return { kind: "conntrack", place: bridge.place, zone: request.zone, commit: request.commit, key, entry };
}

export class Executor {
  private readonly owner: Switch;
  private readonly working = new WorkingKey();
  private readonly pool: Packet[] = [];
  private nesting = 0;
  /** Done so far for the outermost frame. */
  private work = 0;

  constructor(owner: Switch) {
    this.owner = owner;
  }

  receive(port: Port, frame: Uint8Array, trace?: TraceNode): void {
    const level = this.nesting;
    const packet = this.borrow();
    try {
      packet.load(frame);
      this.admit(port, packet, trace);
    } finally {
      this.nesting = level;
    }
  }

  receiveUnderlay(frame: Uint8Array, trace?: TraceNode): void {
    const { tunnels } = this.owner;
    const level = this.nesting;
    const packet = this.borrow();
    try {
      const port = tunnels.receive(frame, packet);
      if (port) this.admit(port, packet, trace);
      else if (trace && tunnels.dropReason) trace.add({ kind: "drop", reason: tunnels.dropReason });
    } finally {
      this.nesting = level;
    }
  }

  packetOut(bridge: Bridge, packet: Packet, actions: readonly Action[], trace?: TraceNode): void {
    const calls = [{ steps: actions, table: 0, entry: undefined }];
    const isPortless = !bridge.ports.has(packet.key[Word.inPort]);
    this.resume(bridge, { calls, stack: undefined, actionSet: [], isPacketOut: true, isPortless }, packet, trace);
  }

  resume(bridge: Bridge, paused: Paused, packet: Packet, trace?: TraceNode): void {
    const level = this.nesting;
    const copy = this.borrow();
    try {
      copy.copyFrom(packet);
      this.pass(startFromKey(bridge, paused, copy.key), copy, trace, false);
    } finally {
      this.nesting = level;
    }
  }

  send(port: Port, frame: Uint8Array, trace?: TraceNode): void {
    const level = this.nesting;
    const packet = this.borrow();
    try {
      packet.load(frame);
      if (port.config.kind !== "patch") {
        output({ kind: "output", port, metadata: [], maxLength: Infinity, slot: trace?.reserve() }, packet);
      } else if (port.peer) {
        credit(port.tx, 1, frame.length, this.owner.clock.now);
        this.admit(port.peer, packet, trace);
      }
    } finally {
      this.nesting = level;
    }
  }

  /** Enters a level of nesting, and returns its packet. */
  private borrow(): Packet {
    if (this.nesting === 0) this.work = 0;
    const packet = (this.pool[this.nesting++] ??= new Packet());
    packet.readsTwoTags = this.owner.readsTwoTags;
    return packet;
  }

  private borrowCopy(packet: Packet): Packet {
    const copy = this.borrow();
    copy.copyFrom(packet);
    return copy;
  }

  private admit(port: Port, packet: Packet, trace: TraceNode | undefined): void {
    const { place } = port.bridge;
    const { now } = this.owner.clock;
    const node = trace?.add({ kind: "receive", place, port: port.name, frame: copyFrame(packet.frame) });
    if (port.policer?.admits(packet.length, now) === false) {
      node?.add({ kind: "drop", place, reason: drops.policing(port.name) });
      return;
    }
    credit(port.rx, 1, packet.length, now);
    packet.key[Word.inPort] = port.ofport;
    if (port.divert?.(packet, node)) return;
    if (port.blocked.receive) node?.add({ kind: "drop", place, reason: drops.blocked(port.name, "no-receive") });
    else this.pass((port.start ??= startAtPort(port)), packet, node, node === undefined && this.owner.cache.isEnabled);
  }

  private pass(start: Start, packet: Packet, trace: TraceNode | undefined, usesCache: boolean): void {
    if (this.nesting > MAX_NESTING || this.work > MAX_WORK) return this.breakLoop(start.bridge, trace);
    const { cache, clock } = this.owner;
    let decision = usesCache ? cache.find(start.decisions, packet) : undefined;
    if (decision) cache.count(decision, packet.length);
    else decision = this.decide(start, packet, trace, usesCache);
    this.work += decision.work;
    const { effects } = decision;
    for (let index = 0; index < effects.length; index++) applyEffect(effects[index], clock.now);
    this.run(decision.plan, packet, start.bridge, usesCache);
  }

  private decide(start: Start, packet: Packet, trace: TraceNode | undefined, usesCache: boolean): Decision {
    const { cache, clock } = this.owner;
    const { generation } = cache;
    const decision = translate(start, packet, this.working, trace, usesCache ? FOR_THE_CACHE : FOR_ONE_PACKET);
    if (trace && start.table !== undefined) this.owner.tracedPasses.add(start, packet, clock.now);
    decision.plan = planOf(decision.operations);
    decision.used = clock.now;
    const { counters } = decision;
    for (let index = 0; index < counters.length; index++) credit(counters[index], 1, packet.length, clock.now);
    // A pass that taught NORMAL a MAC saw the bridge both before and after, so no later packet would repeat it.
    if (usesCache && generation === cache.generation) {
      decision.terms = this.working.examinedTerms();
      cache.add(start.decisions, decision);
    }
    return decision;
  }

  private run(plan: Plan | undefined, packet: Packet, bridge: Bridge, usesCache: boolean): void {
    for (let link = plan; link !== undefined; link = link.next) {
      switch (link.kind) {
        case "ct":
          if (!this.track(link.operation, packet, link.next === undefined, usesCache)) return;
          break;
        case "rewrite":
          rewrite(packet, link.operation.writes);
          break;
        case "output":
          output(link.operation, packet);
          break;
        case "fork":
          this.runOnCopy((link.branch ??= planOf(link.operation.operations)), packet, bridge, usesCache);
          break;
        case "ct_clear":
          clearConntrack(packet);
          break;
        case "push_vlan":
          pushVlan(packet, link.operation.tpid, VLAN_PRESENT);
          break;
        case "pop_vlan":
          popVlan(packet);
          break;
        case "meter":
          if (!this.meter(link.operation, packet)) return;
          break;
        case "controller":
          sendToController(link.operation, packet);
          break;
        case "task":
          link.operation.run(packet);
          break;
        case "snapshot":
          snapshot(link.operation, packet);
      }
    }
  }

  private runOnCopy(plan: Plan | undefined, packet: Packet, bridge: Bridge, usesCache: boolean): void {
    if (this.nesting > MAX_NESTING) return this.breakLoop(bridge, undefined);
    this.run(plan, this.borrowCopy(packet), bridge, usesCache);
    this.nesting--;
  }

  /** False if conntrack has kept the packet, as it does a fragment. */
  private track(operation: CtOperation, packet: Packet, isLast: boolean, usesCache: boolean): boolean {
    const { request, next, bridge, slot } = operation;
    const { conntrack } = this.owner;
    if (!conntrack.execute(packet, request)) {
      slot?.({ kind: "drop", place: bridge.place, reason: conntrack.heldReason }, true);
      return false;
    }
    const node = slot?.(conntrackEvent(operation, packet, conntrack.describeLast()));
    if (next === undefined) return true;
    if (isLast) this.nesting++;
    this.pass(next, isLast ? packet : this.borrowCopy(packet), node, usesCache);
    this.nesting--;
    return true;
  }

  private meter({ meter, bridge, slot }: MeterOperation, packet: Packet): boolean {
    if (meter.admits(packet.length, this.owner.clock.now)) return true;
    slot?.({ kind: "drop", place: bridge.place, reason: drops.meter(meter.meter.id) }, true);
    return false;
  }

  private breakLoop({ place }: Bridge, trace: TraceNode | undefined): void {
    trace?.add({ kind: "drop", place, reason: drops.loop() });
    this.owner.warn({
      message: `${place.host} dropped a frame that kept coming back to bridge ${place.bridge}`,
      hint: "Trace it to find the loop.",
    });
  }
}
