/** Bounds on the work that one frame can cause. The first three are Open vSwitch's, and hold for one pass. */

/** Nested groups, patch ports, and resubmits to the same or an earlier table. */
export const MAX_DEPTH = 64;
export const MAX_RESUBMITS = 4096;
export const MAX_STACK_BYTES = 65536;

/** Passes and copies of a frame that are under way within each other on one switch. */
export const MAX_NESTING = 256;
/** Lookups and group buckets over all of a frame's passes on one switch. */
export const MAX_WORK = 250_000;
/** Groups that are asked whether one bucket is live. */
export const MAX_WATCHED_GROUPS = 1024;
