/**
 * Connection tracking, as Open vSwitch's userspace datapath does it.
 *
 * A pass inspects the packet for its tuple, looks that up, and lets the protocol judge the packet against the
 * connection. Only a commit makes a connection, and only a commit that makes one chooses its NAT.
 *
 * A packet remembers its last pass, which matters when it comes through the same zone again. If it was translated,
 * it still finds its connection, and is not translated twice. If that pass asked for no NAT, it is not even judged
 * again.
 *
 * Fragments are the exception: they follow the kernel's way, and go on as one datagram.
 */
import type { Clock } from "../base/clock.ts";
import type { Random } from "../base/random.ts";
import type { DropReason } from "../bridge/trace.ts";
import { CtState, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { IpProto } from "../packet/protocols.ts";
import { formatConnection } from "./format.ts";
import { inspect } from "./inspect.ts";
import { hideMarkAndLabel, isShown, recallOriginalTuple, showOriginalTuple, updateMarkAndLabel } from "./metadata.ts";
import { NatBinder } from "./nat-binding.ts";
import { NAT_STATES, translate } from "./nat.ts";
import { isSoundFragment, Reassembler } from "./reassembly.ts";
import { clearConntrack, type CtRequest } from "./request.ts";
import { takeShortcut } from "./shortcut.ts";
import { ConnectionTable, NOT_FOUND, Row, rowAt, tupleAt } from "./table.ts";
import { canOpenTcp, TcpTracker, type Verdict } from "./tcp.ts";
import { Timeout } from "./timeouts.ts";
import { copyTuple, isIcmp, isIcmpRequest, protocolOf, reverseTuple, Tuple, zoneOf } from "./tuple.ts";

export class Conntrack {
  /** Why a packet went no further, when `execute` returns false. */
  readonly heldReason: DropReason = {
    code: "fragment-held",
    text: "conntrack holds this fragment until the rest of its datagram arrives",
  };
  private readonly clock: Clock;
  private readonly hasShortcut: boolean;
  private readonly table: ConnectionTable;
  private readonly tcp: TcpTracker;
  private readonly binder: NatBinder;
  private fragments: Reassembler | undefined;
  /** The tuple of the packet in hand, and room to work on another. */
  private readonly tuple = new Int32Array(Tuple.size);
  private readonly spare = new Int32Array(Tuple.size);
  /** The tuple in the table that the packet in hand has matched. */
  private found = NOT_FOUND;

  /** Without the shortcut, the answers are the same. */
  constructor(clock: Clock, random: Random, hasShortcut: boolean = true) {
    this.clock = clock;
    this.hasShortcut = hasShortcut;
    this.table = new ConnectionTable(clock);
    this.tcp = new TcpTracker(this.table);
    this.binder = new NatBinder(this.table, random);
  }

  /** Sets the packet's ct_* fields and applies NAT. False if it was a fragment, which is held: the packet ends here. */
  execute(packet: Packet, request: CtRequest): boolean {
    this.found = this.hasShortcut ? takeShortcut(this.table, this.tcp, packet, request) : NOT_FOUND;
    return this.found !== NOT_FOUND || this.executeInFull(packet, request);
  }

  /** The connection that the last packet belonged to, as a line of `dump`. */
  describeLast(): string | undefined {
    return this.found === NOT_FOUND ? undefined : formatConnection(this.table.words, rowAt(this.found));
  }

  /** The live connections, oldest first, as `ovs-appctl dpctl/dump-conntrack` prints them. */
  dump(zone?: number): string[] {
    return this.connectionsIn(zone).map((reference) => formatConnection(this.table.words, rowAt(reference)));
  }

  flush(zone?: number): void {
    this.table.removeAll(this.connectionsIn(zone));
  }

  private executeInFull(packet: Packet, request: CtRequest): boolean {
    const { key } = packet;
    const { zone } = request;
    if (key[Word.ipFrag] !== 0 && packet.l4 >= 0 && isSoundFragment(packet)) {
      if (!(this.fragments ??= new Reassembler(this.clock)).add(packet, zone)) return false;
    }
    const earlier = key[Word.ctZone] === zone ? key[Word.ctState] : 0;
    const isRepeat = earlier !== 0 && !request.force && this.knows(packet, zone);
    const state = isRepeat ? this.repeat(packet, request, earlier) : this.track(packet, request, earlier);
    const { found, table } = this;
    if (found === NOT_FOUND) {
      hideMarkAndLabel(key);
    } else {
      showOriginalTuple(key, table.words, rowAt(found));
      updateMarkAndLabel(key, table.words, rowAt(found), request);
    }
    key[Word.ctState] = state | CtState.trk;
    key[Word.ctZone] = zone;
    packet.connection = request.nat ? NOT_FOUND : found;
    return true;
  }

  private connectionsIn(zone: number | undefined): number[] {
    const { table } = this;
    const all = table.references();
    return zone === undefined ? all : all.filter((reference) => zoneOf(table.words[rowAt(reference)]) === zone);
  }

  /** Whether the connection of the packet's last pass is still where it was. */
  private knows({ connection, key }: Packet, zone: number): boolean {
    const { table } = this;
    return connection !== NOT_FOUND && table.isLive(connection) && isShown(key, zone, table.words, rowAt(connection));
  }

  private repeat(packet: Packet, request: CtRequest, earlier: number): number {
    this.found = packet.connection;
    return this.applyNat(packet, request, earlier, (earlier & CtState.rel) !== 0);
  }

  /** Returns the packet's ct_state, and leaves its connection in `found`. */
  private track(packet: Packet, request: CtRequest, earlier: number): number {
    const inspection = inspect(packet, request.zone, this.tuple);
    if (inspection === "invalid") {
      clearConntrack(packet);
      return CtState.inv;
    }
    const isRelated = inspection === "related";
    this.lookUp(packet, request, earlier);
    if (this.found === NOT_FOUND) return this.begin(packet, request, isRelated);
    const direction = this.found & 1 ? CtState.rpl : 0;
    if (isRelated) return this.applyNat(packet, request, earlier | CtState.rel | direction, true);
    switch (this.judge(packet)) {
      case "established":
        return this.applyNat(packet, request, (earlier & ~CtState.new) | CtState.est | direction, false);
      case "new":
        return this.applyNat(packet, request, earlier | CtState.new, false);
      case "invalid":
        return this.applyNat(packet, request, CtState.inv, false);
      case "reopened":
        this.forget();
        return this.begin(packet, request, false);
    }
  }

  private lookUp({ key }: Packet, request: CtRequest, earlier: number): void {
    const wasTranslated = (earlier & NAT_STATES) !== 0;
    this.found = wasTranslated ? this.findTranslated() : this.table.find(this.tuple);
    if (request.force && this.found !== NOT_FOUND && this.found & 1) this.forget();
    if (this.found === NOT_FOUND && wasTranslated && !request.nat) {
      copyTuple(this.spare, 0, this.tuple, 0);
      recallOriginalTuple(key, this.spare);
      const reference = this.table.find(this.spare);
      this.found = reference === NOT_FOUND ? NOT_FOUND : reference & ~1;
    }
  }

  /** A translated packet has neither of its connection's tuples, but its answer would have one. */
  private findTranslated(): number {
    const { spare, tuple, table } = this;
    reverseTuple(tuple, spare);
    const answer = table.find(spare);
    if (answer === NOT_FOUND) return NOT_FOUND;
    copyTuple(tuple, 0, table.words, tupleAt(answer ^ 1));
    return answer ^ 1;
  }

  private forget(): void {
    this.table.remove(this.found);
    this.found = NOT_FOUND;
  }

  private judge(packet: Packet): Verdict {
    const { found, table } = this;
    if (protocolOf(this.tuple[Tuple.kind]) === IpProto.tcp) return this.tcp.update(found, packet);
    return table.hear(found) ? "established" : "new";
  }

  private applyNat(packet: Packet, request: CtRequest, state: number, isRelated: boolean): number {
    if (!request.nat || state & NAT_STATES) return state;
    return state | translate(packet, this.table.words, this.found, isRelated);
  }

  /** For a packet that belongs to no connection. */
  private begin(packet: Packet, request: CtRequest, isRelated: boolean): number {
    const { key } = packet;
    const kind = this.tuple[Tuple.kind];
    showOriginalTuple(key, this.tuple, 0);
    if (isRelated || (isIcmp(kind) && !isIcmpRequest(kind, key[Word.tpSrc]))) return CtState.inv;
    if (protocolOf(kind) === IpProto.tcp && !canOpenTcp(key[Word.tcpFlags])) return CtState.inv;
    if (request.commit) this.commit(packet, request);
    return this.found === NOT_FOUND ? CtState.new : this.applyNat(packet, request, CtState.new, false);
  }

  private commit(packet: Packet, { nat }: CtRequest): void {
    const { table, tuple, spare: reply } = this;
    const isTcp = protocolOf(tuple[Tuple.kind]) === IpProto.tcp;
    reverseTuple(tuple, reply);
    if (nat?.direction && !this.binder.bind(tuple, reply, nat)) return;
    this.found = table.add(tuple, reply, isTcp ? Timeout.tcpOpening : Timeout.unanswered);
    if (this.found === NOT_FOUND) return;
    if (nat?.direction)
      table.words[rowAt(this.found) + Row.nat] = nat.direction === "src" ? CtState.snat : CtState.dnat;
    if (isTcp) this.tcp.open(this.found, packet);
  }
}
