import { InputError } from "./errors.ts";
import { pulse } from "./pulse.ts";

const CALLS_PER_LOOK = 8192;
/** V8 gives up somewhat before its limit. */
const FULLEST = 0.85;
const MEGABYTE = 2 ** 20;
let calls = 0;

/** The limit that V8 reports includes the young generation, which matters only if the user has made the rest small. */
function megabytesAsked(): number {
  const options = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  return Number([...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
}

/** Call it for each small thing that input makes. Running out of heap would end the process with no message. */
export function checkHeap(): void {
  pulse();
  if (++calls < CALLS_PER_LOOK) return;
  calls = 0;
  checkRoomInHeap(0);
}

/** For a change that must not stop half way: call it first, with about as many bytes as that will take. */
export function checkRoomInHeap(bytes: number): void {
  const v8 = process.getBuiltinModule("node:v8");
  const { used_heap_size: used, heap_size_limit: limit } = v8.getHeapStatistics();
  const young = v8.getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_used_size ?? 0;
  const megabytes = megabytesAsked() || Math.round(limit / MEGABYTE);
  if (used - young + bytes < FULLEST * megabytes * MEGABYTE) return;
  throw new InputError(`this does not fit in Node's heap of ${megabytes} MiB`, {
    hint: `Give it more, as with NODE_OPTIONS=--max-old-space-size=${2 * megabytes}`,
  });
}
