import { InputError } from "./errors.ts";
import { pulse } from "./pulse.ts";

/** Tasks that may run at one instant. More means that they feed each other without end. */
const MAX_TASKS_PER_INSTANT = 1_000_000;

/** Timers that may fire in one stretch of time. */
const MAX_TIMERS_PER_ADVANCE = 5_000_000;
/** Timers are taken to be periodic once this many have fired, and each has been set again so many times on average. */
const SAMPLE = 20_000;
const REPEATS = 20;

export interface Timer {
  cancel(): void;
}

interface Alarm {
  readonly due: number;
  readonly order: number;
  task: (() => void) | undefined;
}

function isBefore(a: Alarm, b: Alarm): boolean {
  return a.due < b.due || (a.due === b.due && a.order < b.order);
}

/** Refuses a wait as soon as its pace shows that it would pass the limit, and not when it has. */
function checkPace(fired: number, elapsed: number, whole: number): void {
  const longest = (elapsed * MAX_TIMERS_PER_ADVANCE) / fired;
  if (whole <= longest) return;
  throw new InputError(`timers would fire more than ${MAX_TIMERS_PER_ADVANCE} times in this wait`, {
    hint: `BFD, health checks and the like never rest. Wait for less than ${Math.floor(longest / 1000)}s.`,
  });
}

/** Virtual time, and the work that waits on it. Time moves only in `advance`. */
export class Clock {
  /** Milliseconds since the lab started. */
  now = 0;
  private ready: (() => void)[] = [];
  private readonly heap: Alarm[] = [];
  private scheduled = 0;
  private settling = false;

  /** Runs `task` at the current time, once the work in hand is done. */
  defer(task: () => void): void {
    this.ready.push(task);
  }

  after(milliseconds: number, task: () => void): Timer {
    const alarm: Alarm = { due: this.now + Math.max(0, milliseconds), order: this.scheduled++, task };
    let index = this.heap.length;
    for (; index > 0 && isBefore(alarm, this.heap[(index - 1) >> 1]); index = (index - 1) >> 1) {
      this.heap[index] = this.heap[(index - 1) >> 1];
    }
    this.heap[index] = alarm;
    return { cancel: () => (alarm.task = undefined) };
  }

  /** When the next timer fires, if any is set. */
  get nextDue(): number | undefined {
    while (this.heap.length > 0 && !this.heap[0].task) this.takeFirst();
    return this.heap[0]?.due;
  }

  /** Runs until nothing is left to do at the current time. */
  settle(): void {
    if (this.settling || !this.hasWork()) return;
    this.settling = true;
    try {
      for (let count = 0; this.hasWork();) {
        const tasks = this.ready.length > 0 ? this.ready : [this.takeFirst().task];
        this.ready = [];
        count += tasks.length;
        if (count > MAX_TASKS_PER_INSTANT) {
          throw new InputError(`the network was still busy after ${MAX_TASKS_PER_INSTANT} events at one instant`, {
            hint: "Look for a forwarding loop.",
          });
        }
        pulse();
        for (const task of tasks) task?.();
      }
    } finally {
      this.settling = false;
    }
  }

  advance(milliseconds: number): void {
    const start = this.now;
    const end = start + milliseconds;
    this.settle();
    const setBefore = this.scheduled;
    let mostPending = 0;
    for (let due = this.nextDue; due !== undefined && due <= end; due = this.nextDue) {
      this.now = due;
      mostPending = Math.max(mostPending, this.heap.length);
      this.settle();
      const fired = this.scheduled - setBefore;
      if (fired > SAMPLE && fired > REPEATS * mostPending) checkPace(fired, due - start, milliseconds);
    }
    this.now = end;
  }

  private hasWork(): boolean {
    return this.ready.length > 0 || (this.heap.length > 0 && this.heap[0].due <= this.now);
  }

  private takeFirst(): Alarm {
    const { heap } = this;
    const first = heap[0];
    const last = heap[heap.length - 1];
    heap.pop();
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && isBefore(heap[child + 1], heap[child])) child++;
      if (!isBefore(heap[child], last)) break;
      heap[index] = heap[child];
      index = child;
    }
    if (heap.length > 0) heap[index] = last;
    return first;
  }
}
