import { describe, expect, test } from "vitest";
import { QUEUE_LENGTH } from "../../datapath/qos/shaper.ts";
import { bench, frame } from "./lab.ts";

/** Frames from the MAC that ends in N go to queue N of port `out`. Each is 1,000 bits. */
function lab(type: string, maxRate: number, ...queues: string[]) {
  const refs = queues.map((_, n) => `queues:${n + 1}=@q${n}`).join(" ");
  const rows = queues
    .map((keys, n) => `-- --id=@q${n} create Queue ${keys.replace(/\S+/g, "other_config:$&")}`)
    .join(" ");
  const running = bench({
    chassis: {
      hv: {
        vsctl: `add-br br0 -- add-port br0 in -- add-port br0 out qos=@qos -- --id=@qos create QoS type=${type} other_config:max-rate=${maxRate} ${refs} ${rows}`,
        ofctl: [1, 2, 3].map((n) => `add-flow br0 dl_src=0a:00:00:00:00:0${n},actions=set_queue:${n},out`).join("\n"),
      },
    },
  });
  const offer = (count: number, ...senders: number[]) =>
    running.burst("in", Array.from({ length: count }, () => senders.map((sender) => frame(sender, 9, 111))).flat());
  /** In kilobits a second, in the fourth second, while every queue is still busy. */
  const rates = (...senders: number[]) => {
    const arrivals = offer(900, ...senders).filter(({ time }) => time >= 3000 && time < 4000);
    return senders.map(
      (sender) => Math.round(arrivals.filter(({ frame: bytes }) => bytes[11] === sender).length / 5) * 5,
    );
  };
  return { ...running, offer, rates };
}

describe.each(["linux-htb", "linux-hfsc"])("%s", (type) => {
  test("holds a port to its rate, whichever queue a frame asks for", () => {
    expect(lab(type, 100_000).rates(3)).toEqual([100]);
  });

  test("holds a queue to its own", () => {
    expect(lab(type, 100_000, "max-rate=20000", "min-rate=1000").rates(1, 2)).toEqual([20, 80]);
  });

  test("shares what is left in proportion to the guarantees", () => {
    expect(lab(type, 100_000, "min-rate=30000", "min-rate=10000").rates(1, 2)).toEqual([75, 25]);
  });
});

test("a better priority takes all that is not guaranteed to others", () => {
  expect(lab("linux-htb", 100_000, "priority=2 min-rate=10000", "priority=1").rates(1, 2)).toEqual([10, 90]);
});

test("a burst goes at once, and a full queue drops", () => {
  const { offer, appctl } = lab("linux-htb", 100_000, "burst=50000");
  const arrivals = offer(2000, 1);
  expect(arrivals.filter(({ time }) => time === 0)).toHaveLength(51);
  expect(arrivals).toHaveLength(51 + QUEUE_LENGTH);
  expect(appctl("hv", "qos/show out")).toContain(
    "Queue 1:\n  burst: 50000\n  tx_packets: 1051\n  tx_bytes: 131375\n  tx_errors: 949",
  );
});

test("a change to a Queue row takes effect, and so does removing QoS", () => {
  const { vsctl, offer } = lab("linux-htb", 100_000, "max-rate=10000");
  const duration = () => {
    const arrivals = offer(113, 1);
    return Math.round((arrivals.at(-1)!.time - arrivals[0].time) / 1000);
  };
  expect(duration()).toBe(10);
  vsctl("hv", `set Queue ${vsctl("hv", "get QoS out queues:1").trim()} other_config:max-rate=50000`);
  expect(duration()).toBe(2);
  vsctl("hv", "clear Port out qos");
  expect(duration()).toBe(0);
});

test("policers count from their own headers, and report what they drop", () => {
  const { vsctl, burst, wait } = bench({
    chassis: { hv: { vsctl: "add-br br0 -- add-port br0 a -- add-port br0 b" } },
  });
  const passed = () => burst("a", Array(20).fill(frame(1, 2, 100))).length;
  vsctl("hv", "set Port b qos=@q -- --id=@q create QoS type=egress-policer other_config:cir=500 other_config:cbs=1000");
  expect(passed()).toBe(10);
  wait(1000);
  expect(passed()).toBe(5);
  vsctl("hv", "clear Port b qos -- set Interface a ingress_policing_rate=1 ingress_policing_burst=8");
  expect(passed()).toBe(8);
  expect(vsctl("hv", "get Interface a statistics:rx_dropped -- get Interface b statistics:tx_dropped")).toBe(
    "12\n25\n",
  );
});
