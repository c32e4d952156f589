/** Sends the same seeded traffic through real Open vSwitch and through `Conntrack`, and compares every byte. */
import { expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { Random } from "../../../datapath/base/random.ts";
import { Conntrack } from "../../../datapath/conntrack/conntrack.ts";
import { type CtOptions, ctRequest } from "../../../datapath/conntrack/request.ts";
import { formatIp, type IpAddress } from "../../../datapath/packet/address.ts";
import { decodeFrame, describeFrame, encodeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { CtState, Word } from "../../../datapath/packet/key.ts";
import type { DatagramLayers } from "../../../datapath/packet/layers.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { ip, pick } from "../../support/frames.ts";
import { hasRealSwitch, RealSwitch } from "../../support/real-switch.ts";

type Version = 4 | 6;

const host = (version: Version, n: number) => ip(version === 4 ? `10.0.0.${n}` : `fd00::${n}`);
const only = <T>(value: T) => ({ min: value, max: value });

/** Each program is a run of ct actions. A frame picks one with its destination MAC. */
function programs(version: Version): CtOptions[][] {
  const snat = { direction: "src", addresses: only(host(version, 9)) } as const;
  const dnat = { direction: "dst", addresses: only(host(version, 2)), ports: only(80) } as const;
  const commit = { zone: 1, commit: true };
  return [
    [{ zone: 1 }],
    [{ zone: 1, nat: {} }],
    [commit],
    [{ ...commit, mark: 5, markMask: 7 }],
    [{ ...commit, force: true }],
    [{ ...commit, nat: snat }],
    [{ ...commit, nat: dnat }],
    [{ ...commit, nat: { direction: "src" } }],
    [{ ...commit, nat: { ...snat, ports: only(1001) } }],
    [{ zone: 1 }, { ...commit, mark: 8, markMask: 8 }],
    [{ zone: 1 }, { ...commit, nat: dnat }, { zone: 1 }],
    [
      { zone: 1, nat: {} },
      { ...commit, nat: { direction: "src" } },
    ],
    [{ zone: 1, nat: {} }, { zone: 1 }, { zone: 1, nat: {} }],
    [
      { ...commit, nat: dnat },
      { zone: 2, commit: true, nat: snat },
    ],
    [
      { zone: 2, nat: {} },
      { zone: 1, nat: {} },
    ],
  ];
}

const programsWithout = (isExcluded: (pass: CtOptions) => unknown) =>
  programs(4).flatMap((passes, index) => (passes.some(isExcluded) ? [] : [index]));
const UNTRANSLATED = programsWithout(({ nat }) => nat?.direction);
const NOT_FORCED = programsWithout(({ force }) => force);

function formatCt({ zone, commit, force, nat, mark, markMask }: CtOptions, table: number): string {
  const address = nat?.addresses && formatIp(nat.addresses.min);
  const target =
    address && `=${address.includes(":") ? `[${address}]` : address}${nat.ports ? `:${nat.ports.min}` : ""}`;
  const words = [
    commit && "commit",
    force && "force",
    nat && (nat.direction ? `nat(${nat.direction}${target ?? ""})` : "nat"),
    mark && `exec(set_field:${mark}/${markMask}->ct_mark)`,
  ];
  return `ct(zone=${zone},table=${table},${words.filter(Boolean).join(",")})`;
}

/** The switch reports each pass's ct_state, and the last one's mark and original ports, in the frame's MACs. */
function flows(version: Version): string[] {
  const kind = version === 4 ? "ip" : "ipv6";
  const report = "move:ct_mark[0..15]->eth_dst[0..15]";
  return [
    ...programs(version).flatMap((passes, index) =>
      Array.from({ length: passes.length + 1 }, (_, table) => {
        const save = table === 0 ? "" : `move:ct_state[0..7]->eth_src[${8 * table - 8}..${8 * table - 1}],`;
        const next = table < passes.length ? formatCt(passes[table], table + 1) : "resubmit(,9)";
        return `table=${table},${kind},dl_dst=00:00:00:00:00:0${index.toString(16)},actions=${save}${next}`;
      }),
    ),
    `table=9,priority=2,${kind},ct_state=+trk-inv,actions=${report},move:ct_tp_src->eth_dst[32..47],move:ct_tp_dst->eth_dst[16..31],2`,
    `table=9,priority=1,${kind},actions=${report},2`,
  ];
}

function simulate(conntrack: Conntrack, version: Version, frame: Uint8Array): Uint8Array {
  const packet = Packet.from(frame);
  const states = programs(version)[frame[5]].map((pass) => {
    conntrack.execute(packet, ctRequest(pass));
    return packet.key[Word.ctState];
  });
  const { key, view, start } = packet;
  states.forEach((state, index) => view.setUint8(start + 11 - index, state));
  view.setUint16(start + 4, key[Word.ctMark]);
  const showsTuple =
    key[Word.ctState] & (CtState.new | CtState.est | CtState.rpl) && !(key[Word.ctState] & CtState.inv);
  if (showsTuple) view.setUint32(start, (key[Word.ctTpSrc] << 16) | key[Word.ctTpDst]);
  return packet.frame;
}

/** A few hosts talk on a few ports, so that tuples collide. They answer what they last saw, or quote it in an error. */
class Traffic {
  private readonly random: Random;
  private readonly version: Version;
  private readonly sent = new Map<string, number>();
  private protocol = "tcp";
  private seen: Uint8Array[] = [];
  private programs = NOT_FORCED;
  private favourite = 0;

  constructor(random: Random, version: Version) {
    this.random = random;
    this.version = version;
  }

  restart(): void {
    this.protocol = pick(this.random, ["tcp", "tcp", "tcp", "udp", "icmp", "sctp", "other"]);
    // Open vSwitch 3.1 aborts if force ends a translated connection, so no round has both.
    this.programs = pick(this.random, [UNTRANSLATED, NOT_FORCED, NOT_FORCED, NOT_FORCED]);
    this.favourite = pick(this.random, this.programs.slice(2));
    this.seen = [];
  }

  saw(...frames: Uint8Array[]): void {
    this.seen.push(...frames);
  }

  next(): Uint8Array {
    const { random, version } = this;
    const eth = {
      src: 0n,
      dst: BigInt(pick(random, [this.favourite, this.favourite, 1, pick(random, this.programs)])),
    };
    const earlier =
      this.seen.length > 0 && random.below(8) > 0 ? decodeFrame(pick(random, this.seen.slice(-6))) : undefined;
    const ports = earlier?.tcp ??
      earlier?.udp ??
      earlier?.sctp ?? { src: pick(random, [1000, 1001, 40000, 7, 0]), dst: 80 };
    const ends = earlier?.ip ?? { src: host(version, pick(random, [1, 3])), dst: host(version, pick(random, [2, 5])) };
    const isAnswer = earlier !== undefined && random.below(2) === 0;
    const [src, dst] = isAnswer ? [ends.dst, ends.src] : [ends.src, ends.dst];
    const layers =
      isAnswer && random.below(6) === 0
        ? this.error(earlier.datagram!)
        : this.transport(src, dst, isAnswer ? { src: ports.dst, dst: ports.src } : { src: ports.src, dst: ports.dst });
    const frame = encodeFrame({ eth, ip: { src, dst }, ...layers });
    if (random.below(40) === 0) frame[pick(random, [frame.length - 1, 22])] ^= 1;
    return frame;
  }

  private error(datagram: Uint8Array): DatagramLayers {
    const type = pick(this.random, this.version === 4 ? [3, 5, 11, 12] : [1, 2, 3, 4]);
    const kept = (this.version === 4 ? 20 : 40) + pick(this.random, [4, 20, 100, 100]);
    return { icmp: { type, seq: pick(this.random, [0, 1400]) }, payload: datagram.subarray(0, kept) };
  }

  private transport(src: IpAddress, dst: IpAddress, ports: { src: number; dst: number }): DatagramLayers {
    const { random, protocol } = this;
    const payload = new Uint8Array(pick(random, [0, 0, 10, 300]));
    if (protocol === "udp") return { udp: { ...ports, noChecksum: random.below(4) === 0 }, payload };
    if (protocol === "sctp") return { sctp: ports, payload };
    if (protocol === "other") return { payload };
    if (protocol === "icmp") {
      const type = pick(random, this.version === 4 ? [8, 8, 0, 0, 13, 14, 9] : [128, 128, 129, 129, 133]);
      return { icmp: { type, code: pick(random, [0, 0, 0, 0, 0, 1]), id: 1 + random.below(2) }, payload };
    }
    const chosen =
      this.seen.length === 0
        ? pick(random, [2, 2, 16])
        : pick(random, [2, 18, 18, 16, 16, 16, 24, 24, 17, 17, 4, 20, random.below(64)]);
    // Reusing a translated connection's ports gives a result that depends on when the real switch last swept its table.
    const flags = this.programs === NOT_FORCED && this.seen.length > 6 && chosen & 2 ? chosen | 16 : chosen;
    const jitter = () => pick(random, [0, 0, 0, 0, 0, 0, 1, -1, 2000, -2000, 70_000, -70_000, 1 << 30]);
    const [mine, theirs] = [src, dst].map((end) =>
      Number(end.value & 1n) && end.value % 16n !== 5n ? "client" : "server",
    );
    const seq = this.sent.get(mine) ?? 0xffff_ff00;
    this.sent.set(mine, seq + payload.length + (flags & 3 ? 1 : 0));
    const options = Uint8Array.from(flags & 2 ? pick(random, [[], [1, 3, 3, 7], [2, 4, 5, 180, 3, 3, 2, 0]]) : []);
    const ack = (this.sent.get(theirs) ?? 0) + jitter();
    return {
      tcp: { ...ports, flags, seq: seq + jitter(), ack, window: pick(random, [0, 100, 65535, 65535]), options },
      payload,
    };
  }
}

test.skipIf(!hasRealSwitch).each([4, 6] as const)(
  "IPv%i conntrack gives what real Open vSwitch gives",
  async (version) => {
    const conntrack = new Conntrack(new Clock(), new Random(1));
    const traffic = new Traffic(new Random(version + Number(process.env.SEED ?? 0)), version);
    await RealSwitch.with(flows(version), async (real) => {
      real.appctl("time/stop");
      for (let round = 0; round < Number(process.env.ROUNDS ?? 25); round++) {
        traffic.restart();
        const pairs = Array.from({ length: 45 }, () => {
          const frame = traffic.next();
          const ours = simulate(conntrack, version, frame);
          traffic.saw(frame, ours);
          return { frame, ours };
        });
        const theirs = await real.forward(pairs.map(({ frame }) => frame));
        const story: string[] = [];
        pairs.forEach(({ frame, ours }, index) => {
          const { seq, ack, window } = decodeFrame(frame).tcp ?? {};
          story.push(
            `${describeFrame(frame)} ${JSON.stringify({ seq, ack, window })} => ${describeFrame(theirs[index])}`,
          );
          expect(toHex(ours), story.join("\n")).toBe(toHex(theirs[index]));
        });
        expect(conntrack.dump().sort()).toEqual(real.appctl("dpctl/dump-conntrack").split("\n").filter(Boolean).sort());
        real.appctl("dpctl/flush-conntrack");
        conntrack.flush();
      }
    });
  },
);
