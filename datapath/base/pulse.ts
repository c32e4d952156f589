/** Long work never returns to the event loop. It pulses instead, so that a terminal can show that it goes on. */

/** `share` is how much of the work in hand is done, from 0 to 1, if that is known. */
export type PulseListener = (share: number | undefined) => void;

const PULSES_PER_CALL = 16;

let listener: PulseListener | undefined;
let pulses = 0;

/** Call it for each small piece of work. */
export function pulse(share?: number): void {
  if (listener === undefined || (share === undefined && ++pulses < PULSES_PER_CALL)) return;
  pulses = 0;
  listener(share);
}

/** Returns a function that puts the former listener back. */
export function listenToPulse(next: PulseListener): () => void {
  const former = listener;
  listener = next;
  return () => (listener = former);
}
