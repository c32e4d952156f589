import { isLookup, type Moment } from "../ui/model/journey.ts";
import type { Place } from "../ui/model/place.ts";
import type { TourStop } from "./lesson.ts";

/** Moves to a stop of a lesson's tour. Returns false if the network, as it now is, has no such place. */
export function visit(place: Place, { step, packet, at, within }: TourStop): boolean {
  const entry = place.session.entries.findIndex(({ number, isTyped }) => number === step && !isTyped);
  if (entry < 0) return false;
  place.openEntry(entry);
  place.zoom = "stage";
  if (at === "drop") return place.packets.some(({ failed }) => failed) && place.openDrop();
  const index =
    packet === "arp"
      ? place.packets.findIndex(({ role }) => role === "neighbor")
      : place.indexOfRole(packet ?? "request");
  if (index < 0) return false;
  place.openPacket(index);
  const isThere = ({ what, leg }: Moment): boolean =>
    (isLookup(what) ? what.stage : what.kind) === at &&
    (within === undefined || within === leg?.datapath?.name || within === leg?.hop.chassis);
  const moment = place.moments.findIndex(isThere);
  if (moment < 0) return false;
  place.momentIndex = moment;
  if (place.stop?.first !== moment) place.zoom = "table";
  return true;
}
