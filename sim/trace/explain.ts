/**
 * Finds the one drop that explains a failure.
 *
 * Even a sound conversation drops many packets: flooded copies, and ARP replies that a router has learned from. So
 * the search starts from the last thing that was said and got no answer. If no copy of it arrived, the most telling
 * of its drops is the cause. If a router holds it, or its receiver could not answer for want of a MAC, the cause lies
 * in the ARP or neighbor discovery that followed.
 */
import type { Lookup } from "../../datapath/bridge/trace.ts";
import { formatIp, formatMac, type IpAddress } from "../../datapath/packet/address.ts";
import { readWords } from "../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../datapath/packet/key.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import { ArpOp, EthType, Icmp6Type, IpProto, TcpFlag } from "../../datapath/packet/protocols.ts";
import { type Branch, lookupsOf, type Visit } from "./branches.ts";
import { dropAt, dropInTables, isFlooded, isHeld } from "./endings.ts";
import type { Disposition, Drop, PacketRole } from "./model.ts";
import type { Names } from "./names.ts";
import { unanswered } from "./unanswered.ts";

export interface Copy {
  readonly branch: Branch;
  readonly disposition: Disposition;
}

export interface FollowedPacket {
  readonly from: string;
  readonly role: PacketRole;
  readonly frame: Uint8Array;
  readonly copies: readonly Copy[];
  readonly truncated: boolean;
}

export interface Failure {
  readonly packet: FollowedPacket;
  readonly drop: Drop;
  /** The way of the copy that was dropped, or of one that got no answer. */
  readonly branch: Branch;
  /** The address that nobody answered for, if that was the failure. */
  readonly sought?: IpAddress;
}

/** How much a drop says about why a packet did not get where it was meant to go. */
const Weight = { held: -1, incidental: 0, bystander: 1, onlyCopy: 2, towardsTarget: 3 } as const;

/** Faults of the physical network. Even a flooded copy that one of them stops is a likely cause. */
const OUTAGES = ["link-down", "link-loss", "mtu", "vlan", "bond", "stp", "qos", "policing", "forwarding-loop"];

export function findFailure(packets: readonly FollowedPacket[], names: Names): Failure | undefined {
  const said = packets.filter(({ role }) => role !== "neighbor" && role !== "error");
  const last = said.at(-1);
  const lastWords = said.slice(said.findLastIndex(({ from }) => from !== last?.from) + 1);
  const after = (packet: FollowedPacket | undefined): FollowedPacket[] =>
    packets.slice(packet ? packets.indexOf(packet) + 1 : 0).filter(({ role }) => role === "neighbor");
  const arrival = last?.copies.find(({ disposition }) => disposition.kind === "delivered");
  const failures = lastWords.flatMap((packet) => failureOf(packet, after(packet), names) ?? []);
  // Fragments wait for the last of them, whose fate is that of the whole.
  const failure = failures.find(({ drop }) => !isHeld(drop)) ?? (arrival ? undefined : failures.at(-1));
  if (failure) return failure;
  const question = after(last).findLast(({ frame }) => soughtAddress(Packet.from(frame).key));
  if (question) return resolutionFailure(question, question.copies, after(question), undefined, names);
  if (!last || arrival?.disposition.kind !== "delivered") return undefined;
  const reason = `it arrived at ${arrival.disposition.to}, which had no answer to it`;
  return { packet: last, branch: arrival.branch, drop: { stage: "guest", code: "no-answer", reason } };
}

/** The copies that are still the packet that was sent, and not something that a controller made of it. */
export function ownCopies({ copies }: FollowedPacket): Copy[] {
  return copies.filter(({ branch }) => !replacement(branch));
}

function failureOf(packet: FollowedPacket, later: readonly FollowedPacket[], names: Names): Failure | undefined {
  const own = ownCopies(packet);
  if (own.some(({ disposition }) => disposition.kind === "delivered")) return undefined;
  const made = packet.copies.map(({ branch }) => replacement(branch)).findLast((found) => found);
  if (made && !own.some(({ branch }) => branch.includes(made.visit))) {
    const copies = packet.copies.filter(({ branch }) => branch.includes(made.visit));
    if (soughtAddress(made.key)) return resolutionFailure(packet, copies, later, made, names);
    const reason = { code: "answered", text: "the controller answers it and does not pass it on" };
    return { packet, branch: copies[0].branch, drop: dropInTables(copies[0].branch, made.caller, reason, names) };
  }
  const telling = mostTelling(own, names) ?? consumption(own, names);
  return telling && { packet, drop: telling.drop, branch: telling.branch };
}

interface DroppedCopy {
  readonly drop: Drop;
  readonly branch: Branch;
}

function consumption(copies: readonly Copy[], names: Names): DroppedCopy | undefined {
  const branch = copies.at(-1)?.branch ?? [];
  const lookup = lookupsOf(branch).at(-1);
  const last = branch.at(-1)?.event;
  const text = `it goes to the controller, and no further${last?.kind === "note" ? `: ${last.text}` : ""}`;
  return lookup && { branch, drop: dropAt(lookup, { code: "to-controller", text }, names) };
}

/** `copies` are those of an ARP request or neighbor solicitation. `held` is given if a router asked. */
function resolutionFailure(
  packet: FollowedPacket,
  copies: readonly Copy[],
  later: readonly FollowedPacket[],
  held: Replacement | undefined,
  names: Names,
): Failure | undefined {
  const answer = later.findLast(({ frame }) => !soughtAddress(Packet.from(frame).key));
  const lost = answer && failureOf(answer, [], names);
  if (lost) return lost;
  const telling = mostTelling(copies, names);
  if (telling && telling.weight >= Weight.onlyCopy) return { packet, drop: telling.drop, branch: telling.branch };
  const target = soughtAddress(held?.key ?? Packet.from(packet.frame).key);
  const branches = copies.map(({ branch }) => branch);
  if (!target) return undefined;
  const drop = unanswered(target, packet.from, branches, held?.caller, names);
  return { packet, drop, branch: branches[0], sought: target };
}

function mostTelling(copies: readonly Copy[], names: Names): (DroppedCopy & { weight: number }) | undefined {
  // Every flood on a bridge offers a copy to its own port, which seldom leads anywhere.
  const count = copies.filter(({ branch }) => !endsUnconnected(branch)).length;
  const drops = copies.flatMap(({ branch, disposition }) => {
    if (disposition.kind !== "dropped") return [];
    const isIncidental = disposition.incidental || (copies.length > 1 && endsUnconnected(branch));
    const weight = isHeld(disposition.drop) ? Weight.held : weigh(branch, isIncidental, count || 1, names);
    return { drop: disposition.drop, weight, branch };
  });
  return drops.sort((a, b) => b.weight - a.weight || b.branch.length - a.branch.length).at(0);
}

function endsUnconnected(branch: Branch): boolean {
  const last = branch[branch.length - 1].event;
  return last.kind === "drop" && last.reason.code === "not-connected";
}

function weigh(branch: Branch, incidental: boolean, copies: number, names: Names): number {
  const last = branch[branch.length - 1].event;
  const isStray = last.kind === "drop" && ["wrong-mac", "no-guest"].includes(last.reason.code);
  const isAtGuest = branch.some(({ event }) => event.kind === "deliver");
  if (incidental) return Weight.incidental;
  if (isAtGuest ? !isStray : isTowardsTarget(lookupsOf(branch).at(-1), names)) return Weight.towardsTarget;
  if (last.kind === "drop" && OUTAGES.includes(last.reason.code)) return Weight.onlyCopy;
  return copies === 1 && !isFlooded(branch, names) ? Weight.onlyCopy : Weight.bystander;
}

/** Whether the logical port that the packet was heading for has the address that it is meant for. */
function isTowardsTarget(lookup: Lookup | undefined, names: Names): boolean {
  if (!lookup || !names.isOvn(lookup)) return false;
  const sought = soughtAddress(lookup.key);
  const address = sought ? formatIp(sought) : formatMac(readWords(lookup.key, Word.ethDst, 2));
  const entries = names.bindingOf(lookup.key, "outport")?.mac ?? [];
  return entries.some((entry) =>
    entry
      .toLowerCase()
      .split(/[\s/]+/)
      .includes(address),
  );
}

/** The address that an ARP request or a neighbor solicitation asks about. */
function soughtAddress(key: Key): IpAddress | undefined {
  if (key[Word.ethType] === EthType.arp) {
    return key[Word.ipProto] === ArpOp.request ? { version: 4, value: readWords(key, Word.ipDst, 1) } : undefined;
  }
  const isSolicitation = key[Word.ipProto] === IpProto.icmp6 && key[Word.tpSrc] === Icmp6Type.neighborSolicitation;
  return isSolicitation ? { version: 6, value: readWords(key, Word.ndTarget, 4) } : undefined;
}

/** The point at which a controller took a packet and sent another kind in its place. */
interface Replacement {
  readonly visit: Visit;
  readonly caller: Lookup;
  /** Of the new packet. */
  readonly key: Key;
}

function replacement(branch: Branch): Replacement | undefined {
  let caller: Lookup | undefined;
  let visit: Visit | undefined;
  for (const current of branch) {
    const { event, aside } = current;
    if (aside) continue;
    if (event.kind === "controller") visit = current;
    if (event.kind !== "lookup") continue;
    if (visit && caller && kindOf(caller.key) !== kindOf(event.key)) return { visit, caller, key: event.key };
    caller = event;
    visit = undefined;
  }
  return undefined;
}

function kindOf(key: Key): string {
  const protocol = key[Word.ipProto];
  const isIcmp = protocol === IpProto.icmp || protocol === IpProto.icmp6;
  return `${key[Word.ethType]} ${protocol} ${isIcmp ? key[Word.tpSrc] : key[Word.tcpFlags] & TcpFlag.rst}`;
}
