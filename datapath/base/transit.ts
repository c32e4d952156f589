/** Goes on with a frame that was held. */
export type Release = (task: () => void) => void;

/** Keeps track of frames that take time to arrive, so that whoever sent them can wait for the outcome. */
export interface Transit {
  /** Notes that the frame in hand stays in a queue or a cable. Call the result once, when it comes out. */
  hold(): Release;
  /** Runs a task whose frames nobody waits for, such as a protocol's. */
  inBackground(task: () => void): void;
}

/** For a switch that stands alone. */
export const UNTRACKED: Transit = { hold: () => (task) => task(), inBackground: (task) => task() };
