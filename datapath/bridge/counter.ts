/** Traffic that something has seen. Cached decisions credit it late: its owner settles up before showing it. */
export interface Counter {
  packets: number;
  bytes: number;
  /** When the last packet came, on the clock. Negative if none has. */
  used: number;
}

export function newCounter(): Counter {
  return { packets: 0, bytes: 0, used: -1 };
}

export function credit(counter: Counter, packets: number, bytes: number, time: number): void {
  counter.packets += packets;
  counter.bytes += bytes;
  if (time > counter.used) counter.used = time;
}
