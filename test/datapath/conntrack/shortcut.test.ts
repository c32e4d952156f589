import { expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { Random } from "../../../datapath/base/random.ts";
import { Conntrack } from "../../../datapath/conntrack/conntrack.ts";
import { clearConntrack, type CtOptions, ctRequest } from "../../../datapath/conntrack/request.ts";
import { toHex } from "../../../datapath/packet/codec.ts";
import { CtState, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { TcpFlag } from "../../../datapath/packet/protocols.ts";
import { ip, ipFrame, pick } from "../../support/frames.ts";

const { syn, ack, fin, rst } = TcpFlag;
const HOSTS = ["10.0.0.1", "10.0.0.2", "172.16.0.1"];
const PORTS = [0, 80, 80, 80, 4000, 4000, 4000];
const only = <T>(value: T) => ({ min: value, max: value });
const REQUESTS: Partial<CtOptions>[] = [
  {},
  { nat: {} },
  { nat: {} },
  { commit: true },
  { commit: true, force: true },
  { commit: true, mark: 5, markMask: 6, label: Int32Array.of(1, 2, 3, 4) },
  { commit: true, nat: { direction: "src" } },
  { commit: true, nat: { direction: "src", addresses: only(ip(HOSTS[2])) } },
  { commit: true, nat: { direction: "dst", addresses: only(ip(HOSTS[1])), ports: only(80) } },
];

function randomFrame(random: Random) {
  const ports = { src: pick(random, PORTS), dst: pick(random, PORTS) };
  const flags = pick(random, [syn, syn | ack, ack, ack, ack, fin | ack, rst, 0]);
  const tcp = { ...ports, flags, seq: pick(random, [100, 101, 9e8]), ack: 101, window: 1000 };
  const frame = ipFrame(pick(random, HOSTS), pick(random, HOSTS), random.below(2) ? { udp: ports } : { tcp });
  if (random.below(20) === 0) frame[14 + random.below(frame.length - 14)] ^= 1 << random.below(8);
  return frame;
}

function play(seed: number, hasShortcut: boolean) {
  const [clock, random] = [new Clock(), new Random(seed)];
  const conntrack = new Conntrack(clock, new Random(1), hasShortcut);
  const [seen, states] = [[] as string[], new Set<number>()];
  for (let round = 0; round < 3000; round++) {
    const packet = Packet.from(randomFrame(random));
    for (let passes = 1 + random.below(3); passes > 0; passes--) {
      if (!conntrack.execute(packet, ctRequest({ zone: pick(random, [0, 1, 1, 1]), ...pick(random, REQUESTS) }))) break;
      seen.push(`${packet.key.join()} ${toHex(packet.frame)} ${conntrack.describeLast()}`);
      states.add(packet.key[Word.ctState] & ~CtState.trk);
      if (random.below(8) === 0) clearConntrack(packet);
    }
    clock.advance(random.below(500));
  }
  return { seen, states, connections: conntrack.dump() };
}

test.each([1, 2, 3])("the shortcut changes no field, frame or connection (seed %i)", (seed) => {
  const plain = play(seed, false);
  const { est, rpl, snat, dnat, inv } = CtState;
  expect([...plain.states]).toEqual(expect.arrayContaining([inv, est, est | snat, est | rpl | snat, est | rpl | dnat]));
  expect(play(seed, true)).toEqual(plain);
});
