import fc from "fast-check";
import { expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { InputError } from "../../../datapath/base/errors.ts";

test("timers fire at their time, in order of time and then of setting, unless cancelled", () => {
  const timers = fc.array(fc.record({ delay: fc.nat(20), isCancelled: fc.boolean() }), { maxLength: 60 });
  const property = fc.property(timers, fc.nat(25), (plan, duration) => {
    const clock = new Clock();
    const fired: number[][] = [];
    plan.forEach(({ delay, isCancelled }, index) => {
      const timer = clock.after(delay, () => fired.push([clock.now, index]));
      if (isCancelled) timer.cancel();
    });
    clock.advance(duration);
    const set = plan.flatMap(({ delay, isCancelled }, index) => (isCancelled ? [] : [[delay, index]]));
    set.sort((a, b) => a[0] - b[0]);
    expect(fired).toEqual(set.filter(([delay]) => delay <= duration));
    expect(clock.nextDue).toBe(set.find(([delay]) => delay > duration)?.[0]);
    expect(clock.now).toBe(duration);
  });
  fc.assert(property, { seed: 1 });
});

test("deferred work waits for settle, and runs before the timers of the same instant", () => {
  const clock = new Clock();
  const order: string[] = [];
  clock.after(0, () => order.push("timer"));
  clock.defer(() => {
    clock.defer(() => order.push("second"));
    clock.settle();
    order.push("first");
  });
  expect(order).toEqual([]);
  clock.settle();
  expect(order).toEqual(["first", "second", "timer"]);
});

test("a timer that a timer sets fires within the same advance", () => {
  const clock = new Clock();
  const times: number[] = [];
  const tick = () => {
    times.push(clock.now);
    clock.after(100, tick);
  };
  clock.after(100, tick);
  clock.advance(350);
  expect(times).toEqual([100, 200, 300]);
});

test("work that never ends is an error, after which the clock still runs", () => {
  const clock = new Clock();
  const again = () => clock.defer(again);
  again();
  expect(() => clock.settle()).toThrow(InputError);
  let ran = false;
  clock.defer(() => (ran = true));
  clock.settle();
  expect(ran).toBe(true);
});

test("a wait is refused early if periodic timers would pass the limit, but not for a burst that ends", () => {
  const clock = new Clock();
  let fired = 0;
  const repeat = (times: number): unknown => times > 0 && clock.after(10, () => (fired++, repeat(times - 1)));
  for (let count = 0; count < 10_000; count++) repeat(5);
  clock.advance(1e10);
  expect(fired).toBe(50_000);
  repeat(Infinity);
  expect(() => clock.advance(1e10)).toThrow(
    expect.objectContaining({ hint: expect.stringContaining("less than 50000s") }),
  );
  expect(fired).toBeLessThan(100_000);
});
