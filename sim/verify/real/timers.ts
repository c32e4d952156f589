/** How long the real daemons' timers run. */

/** ovn-controller's timers run on the wall clock. These are the times, in milliseconds, that outlast them. */
export const OUTLAST = { neighborLearning: 60, postponedClaim: 550 };
/** The gaps before each of a controller's announcements of an address, and the slack that is left for one. */
const ANNOUNCEMENT_GAPS = [1000, 2000, 4000, 8000];
const ANNOUNCEMENT_SLACK = 100;
/** BFD sends one packet a second until it is up, which takes three. */
export const BFD = { tick: 500, ticks: 12 };
/** A `wait` moves the switches' clocks in ticks, so that BFD can keep up with a short one. */
export const CLOCK_TICK = 100;
export const MAX_CLOCK_TICKS = 100;

/** On a busy machine, the first announcements of a change may go out before the flows that should hear them are in. */
export function untilNextAnnouncement(sinceChange: number): number {
  let due = 0;
  const gap = ANNOUNCEMENT_GAPS.find((each) => (due += each) > sinceChange);
  return (gap ?? Math.max(...ANNOUNCEMENT_GAPS)) + ANNOUNCEMENT_SLACK;
}
