/** Where the user is: a step, one of its packets, a copy of that, and a moment on the copy's way. */
import { clamp } from "../../../datapath/base/numbers.ts";
import type { StepResult } from "../../lab/result.ts";
import type { Network } from "../../network/network.ts";
import type { Disposition, Path, TracedPacket } from "../../trace/model.ts";
import { Names } from "../../trace/names.ts";
import { isLookup, type Moment, momentsOf, signatureOf, type Stop, stopsOf, type Zoom } from "./journey.ts";
import { Latest } from "./latest.ts";
import type { Session } from "./session.ts";

function interest(disposition: Disposition): number {
  if (disposition.kind === "dropped") return disposition.incidental ? 0 : 2;
  return disposition.kind === "delivered" ? 3 : 1;
}

export class Place {
  readonly session: Session;
  /** An index of the session's entries, or -1 if there are none. */
  entry = -1;
  network!: Network;
  result: StepResult | undefined;
  packetIndex = 0;
  /** The current packet's, from the one that is to blame, through those that arrived, to what a controller made of it. */
  copies: readonly Path[] = [];
  copyIndex = 0;
  moments: readonly Moment[] = [];
  momentIndex = 0;
  zoom: Zoom = "stage";
  showsIdle = false;
  private readonly grouped = new Latest<Stop[]>();

  /** Starts at the first step that fails, or else at the first that sends something. */
  constructor(session: Session, entry: number = firstOfInterest(session)) {
    this.session = session;
    this.openEntry(entry);
  }

  get names(): Names {
    return new Names(this.network);
  }

  get packets(): readonly TracedPacket[] {
    return this.result?.trace?.packets ?? [];
  }

  get packet(): TracedPacket | undefined {
    return this.packets.at(this.packetIndex);
  }

  get stops(): Stop[] {
    const { moments, zoom, showsIdle, momentIndex } = this;
    if (moments.length === 0) return [];
    return this.grouped.get([moments, zoom, showsIdle, momentIndex], () =>
      stopsOf(moments, zoom, showsIdle, momentIndex),
    );
  }

  get stop(): Stop | undefined {
    const { stops, moments, momentIndex } = this;
    const earlier = stops.findLastIndex(({ first }) => first <= momentIndex);
    const isInNextLeg = earlier >= 0 && moments[stops[earlier].first].leg !== moments[momentIndex].leg;
    return stops.at(isInNextLeg ? earlier + 1 : earlier);
  }

  get moment(): Moment | undefined {
    const { stop } = this;
    return stop && this.moments[stop.first];
  }

  openEntry(index: number): void {
    const { entries } = this.session;
    this.entry = entries.length === 0 ? -1 : clamp(index, 0, entries.length - 1);
    ({ network: this.network, result: this.result } = this.session.snapshot(this.entry));
    const failed = this.packets.findIndex((packet) => packet.failed);
    this.openPacket(failed >= 0 ? failed : this.indexOfRole("request"));
  }

  openPacket(index: number): void {
    this.packetIndex = clamp(index, 0, this.packets.length - 1);
    const rank = (path: Path): number =>
      interest(path.disposition) + (this.isBlamed(path) ? 8 : path.generated ? 0 : 4);
    this.copies = this.packet?.paths.toSorted((a, b) => rank(b) - rank(a)) ?? [];
    this.moments = [];
    this.openCopy(0);
  }

  /** Stays where it is if the copies had not parted yet, and otherwise goes back to where they did. */
  openCopy(index: number): void {
    const { packet, moments: former } = this;
    this.copyIndex = clamp(index, 0, this.copies.length - 1);
    const path = this.copies.at(this.copyIndex);
    this.moments = packet && path ? momentsOf(packet, path) : [];
    const parting = this.moments.findIndex(({ what }, at) => at > 0 && what !== former[at]?.what);
    const wasAtEnd = this.momentIndex === former.length - 1;
    if (former.length === 0) this.momentIndex = 0;
    else this.momentIndex = wasAtEnd ? this.moments.length - 1 : Math.min(this.momentIndex, parting);
  }

  move(count: number): void {
    const { stops, stop } = this;
    const index = stops.findIndex(({ first }) => first === stop?.first);
    this.momentIndex = stops.at(clamp(index + count, 0, stops.length - 1))?.first ?? 0;
  }

  /** The packet in that role, or -1. Of several requests the last one counts, as the others asked for a lease. */
  indexOfRole(role: "request" | "reply"): number {
    return this.packets.findLastIndex((packet) => packet.role === role);
  }

  /** Goes to the flow that dropped this copy, or else the step's packet that failed. Returns whether there is one. */
  openDrop(): boolean {
    const own = this.copies.at(this.copyIndex)?.disposition;
    const failed = this.packets.findIndex((packet) => packet.failed);
    if (failed >= 0 && (own?.kind !== "dropped" || own.incidental)) this.openPacket(failed);
    else if (own?.kind !== "dropped") {
      const index = this.copies.findIndex(({ disposition }) => interest(disposition) === 2);
      if (index < 0) return false;
      this.openCopy(index);
    }
    this.momentIndex = this.dropIndex ?? this.moments.length - 1;
    return true;
  }

  /** The moment at which this copy's fate was decided, if it was dropped in a table. */
  get dropIndex(): number | undefined {
    const path = this.copies.at(this.copyIndex);
    const own = path?.disposition.kind === "dropped" ? path.disposition.drop : undefined;
    const drop = this.packet?.failed && this.copyIndex === 0 ? this.result?.trace?.drop : own;
    const index = this.moments.findLastIndex(
      ({ what, leg }) => isLookup(what) && what.stage === drop?.stage && leg?.hop.chassis === drop.chassis,
    );
    return index < 0 ? undefined : index;
  }

  /** The same place in a session for the same scenario, edited. */
  carriedTo(session: Session): Place {
    const title = this.result?.title;
    const sameTitle = session.entries.findIndex(({ result }) => result.title === title);
    const isInPlace = session.entries.at(this.entry)?.result.title === title;
    const place = new Place(session, isInPlace || sameTitle < 0 ? this.entry : sameTitle);
    place.zoom = this.zoom;
    place.showsIdle = this.showsIdle;
    const isAlike = ({ from, role }: TracedPacket): boolean => from === this.packet?.from && role === this.packet.role;
    const nth = this.packets.slice(0, this.packetIndex).filter(isAlike).length;
    const packet = place.packets.filter(isAlike).at(nth);
    if (packet) place.openPacket(place.packets.indexOf(packet));
    place.openCopy(this.copyIndex);
    place.momentIndex = furthestShared(this.moments.slice(0, this.momentIndex + 1), place.moments);
    return place;
  }

  private isBlamed({ disposition }: Path): boolean {
    const { reason } = this.result?.trace?.drop ?? {};
    return this.packet?.failed === true && disposition.kind === "dropped" && disposition.drop.reason === reason;
  }
}

function firstOfInterest({ entries }: Session): number {
  const failed = entries.findIndex(({ result }) => !result.passed);
  return failed >= 0 ? failed : entries.findIndex(({ result }) => result.verdict ?? result.frames ?? result.lease);
}

/** The index in `moments` of the latest moment of `walked` that they have too. */
function furthestShared(walked: readonly Moment[], moments: readonly Moment[]): number {
  const indexes = new Map<string, number[]>();
  moments.forEach((moment, index) => {
    const signature = signatureOf(moment);
    indexes.set(signature, [...(indexes.get(signature) ?? []), index]);
  });
  return walked.reduce((found, moment) => indexes.get(signatureOf(moment))?.shift() ?? found, 0);
}
