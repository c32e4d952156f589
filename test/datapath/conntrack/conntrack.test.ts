import { describe, expect, test } from "vitest";
import { Clock } from "../../../datapath/base/clock.ts";
import { Random } from "../../../datapath/base/random.ts";
import { Conntrack } from "../../../datapath/conntrack/conntrack.ts";
import { type CtOptions, ctRequest } from "../../../datapath/conntrack/request.ts";
import { MAX_PENDING_MESSAGES, REASSEMBLY_TIMEOUT } from "../../../datapath/packet/assembly.ts";
import { formatIp } from "../../../datapath/packet/address.ts";
import { decodeDatagram, decodeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { fragmentFrame, refragment } from "../../../datapath/packet/fragment.ts";
import { CtState, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { TcpFlag } from "../../../datapath/packet/protocols.ts";
import { ip, ipFrame, pick, randomBytes, wildFrames } from "../../support/frames.ts";

const { syn, ack, fin, rst } = TcpFlag;
const [A, B, C, NAT] = ["10.0.0.1", "10.0.0.2", "10.0.0.3", "172.16.0.1"];
const commit = { commit: true };
const only = <T>(value: T) => ({ min: value, max: value });
const snat = { commit: true, nat: { direction: "src", addresses: only(ip(NAT)) } } as const;

const udp = (src: string, sport: number, dst: string, dport: number) =>
  ipFrame(src, dst, { udp: { src: sport, dst: dport } });
const client = (flags: number, seq: number, ack = 0, size = 0) =>
  ipFrame(A, B, { tcp: { src: 4000, dst: 80, flags, seq, ack, window: 1000 }, payload: new Uint8Array(size) });
const server = (flags: number, seq: number, ack = 0) =>
  ipFrame(B, A, { tcp: { src: 80, dst: 4000, flags, seq, ack, window: 1000 } });

function setUp() {
  const clock = new Clock();
  const conntrack = new Conntrack(clock, new Random(1));
  /** Sends a frame through one ct action after another. */
  const pass = (frame: Uint8Array, ...passes: Partial<CtOptions>[]) => {
    const packet = Packet.from(frame);
    const isHeld = (passes.length > 0 ? passes : [{}]).some(
      (options) => !conntrack.execute(packet, ctRequest({ zone: 1, ...options })),
    );
    const flags = Object.entries(CtState).filter(([name, bit]) => name !== "trk" && packet.key[Word.ctState] & bit);
    return { packet, state: isHeld ? "held" : flags.map(([name]) => name).join(), ...decodeFrame(packet.frame) };
  };
  const states = (...frames: Uint8Array[]) => frames.map((frame) => pass(frame, commit).state);
  return { clock, conntrack, pass, states };
}

describe("states", () => {
  test("only a commit makes a connection, and only a reply establishes it", () => {
    const { pass, states } = setUp();
    expect([pass(udp(A, 1, B, 2)).state, pass(udp(B, 2, A, 1)).state]).toEqual(["new", "new"]);
    expect(states(udp(A, 1, B, 2), udp(A, 1, B, 2), udp(B, 2, A, 1), udp(A, 1, B, 2))).toEqual([
      "new",
      "new",
      "est,rpl",
      "est",
    ]);
    expect(pass(udp(B, 2, A, 1), { zone: 2 }).state).toBe("new");
  });

  test("TCP from handshake to reuse of the ports", () => {
    const { conntrack, states } = setUp();
    expect(states(client(syn, 100), client(syn, 100), server(syn | ack, 500, 101), client(ack, 101, 501))).toEqual([
      "new",
      "new",
      "est,rpl",
      "est",
    ]);
    expect(conntrack.describeLast()).toBe(
      "tcp,orig=(src=10.0.0.1,dst=10.0.0.2,sport=4000,dport=80),reply=(src=10.0.0.2,dst=10.0.0.1,sport=80,dport=4000),zone=1,protoinfo=(state=ESTABLISHED)",
    );
    expect(
      states(client(ack, 101, 501, 1001), client(ack, 101, 900_000), client(rst, 300), client(syn | fin, 101)),
    ).toEqual(["inv", "inv", "inv", "inv"]);
    expect(
      states(client(fin | ack, 101, 501), server(fin | ack, 501, 102), client(ack, 102, 502), client(syn, 9e6)),
    ).toEqual(["est", "est,rpl", "est", "new"]);
  });

  test("TCP is picked up in the middle, but not from a SYN-ACK", () => {
    expect(setUp().states(server(syn | ack, 1, 1), client(ack, 7e8, 5), server(ack, 5, 7e8))).toEqual([
      "inv",
      "new",
      "est,rpl",
    ]);
  });

  test("an echo reply needs its request", () => {
    const echo = (src: string, dst: string, type: number, id: number) => ipFrame(src, dst, { icmp: { type, id } });
    expect(setUp().states(echo(A, B, 8, 1), echo(B, A, 0, 2), echo(B, A, 0, 1))).toEqual(["new", "inv", "est,rpl"]);
  });

  test("bad checksums and port 0 are invalid", () => {
    const frame = udp(A, 1, B, 2);
    const unchecked = ipFrame("fd00::1", "fd00::2", { udp: { src: 1, dst: 2, noChecksum: true } });
    expect(setUp().states(frame.with(24, 0), frame.with(41, 0), udp(A, 0, B, 2), unchecked)).toEqual([
      "inv",
      "inv",
      "inv",
      "inv",
    ]);
  });

  test("force turns a connection round", () => {
    const { pass } = setUp();
    pass(udp(A, 1, B, 2), commit);
    expect(pass(udp(B, 2, A, 1), { commit: true, force: true }).state).toBe("new");
    expect(pass(udp(A, 1, B, 2)).state).toBe("est,rpl");
  });

  test("a reply shows the mark, the label and the original tuple", () => {
    const { pass } = setUp();
    pass(udp(A, 1, B, 2), { commit: true, mark: 0xff, label: Int32Array.of(1, 2, 3, 4) });
    pass(udp(A, 1, B, 2), {
      commit: true,
      mark: 0,
      markMask: 1,
      label: Int32Array.of(8, 8, 8, 8),
      labelMask: Int32Array.of(0, 0, 0, 8),
    });
    const { key } = pass(udp(B, 2, A, 1)).packet;
    expect([...key.subarray(Word.ctMark, Word.ctDst + 1), key[Word.ctTpSrc]]).toEqual([
      0xfe, 1, 2, 3, 12, 17, 0x0a000001, 0x0a000002, 1,
    ]);
  });

  test.each([
    ["unanswered UDP", [udp(A, 1, B, 2)], 60],
    ["answered UDP", [udp(A, 1, B, 2), udp(B, 2, A, 1)], 30],
    ["a SYN", [client(syn, 100)], 30],
    ["established TCP", [client(syn, 100), server(syn | ack, 500, 101), client(ack, 101, 501)], 86_400],
    ["half-closed TCP", [client(syn, 100), server(syn | ack, 500, 101), client(fin | ack, 101, 501)], 900],
  ])("%s expires", (_, frames, seconds) => {
    const { clock, conntrack, states } = setUp();
    states(...frames);
    clock.advance(seconds * 1000 - 1);
    expect(conntrack.dump()).toHaveLength(1);
    clock.advance(1);
    expect(conntrack.dump()).toEqual([]);
  });

  test("a flush can keep to one zone", () => {
    const { conntrack, pass } = setUp();
    pass(udp(A, 1, B, 2), commit, { zone: 65535, commit: true });
    conntrack.flush(1);
    expect(conntrack.dump()).toEqual([expect.stringContaining("zone=65535")]);
  });
});

describe("NAT", () => {
  test("a port is kept if it is free, and replies find their way back", () => {
    const { pass } = setUp();
    expect(pass(udp(A, 5000, B, 53), snat)).toMatchObject({
      state: "new,snat",
      ip: { src: ip(NAT) },
      udp: { src: 5000 },
    });
    expect(pass(udp(C, 5000, B, 53), snat)).toMatchObject({ udp: { src: 5001 }, problems: [] });
    expect(pass(udp(B, 53, NAT, 5001), { nat: {} })).toMatchObject({
      state: "est,rpl,dnat",
      ip: { dst: ip(C) },
      udp: { dst: 5000 },
      problems: [],
    });
  });

  test("SNAT with no address only settles a clash", () => {
    const { pass } = setUp();
    pass(udp(A, 5000, NAT, 53), { commit: true, nat: { direction: "dst", addresses: only(ip(B)) } });
    expect(pass(udp(A, 5000, B, 53), { commit: true, nat: { direction: "src" } })).toMatchObject({
      ip: { src: ip(A) },
      udp: { src: 5001 },
    });
  });

  test("ranges are used up, and then packets go untranslated", () => {
    const { pass } = setUp();
    const options = { ...snat, nat: { ...snat.nat, ports: { min: 100, max: 102 } } };
    const ports = [1, 2, 3, 4].map((port) => pass(udp(A, port, B, 53), options).udp!.src);
    expect(ports.sort((a, b) => a - b)).toEqual([4, 100, 101, 102]);
  });

  test.each([
    [false, 4],
    [true, 1],
  ])("with persistent %s, one client gets %i of four addresses", (persistent, count) => {
    const { pass } = setUp();
    const nat = { direction: "dst", addresses: { min: ip("10.1.0.254"), max: ip("10.1.1.1") }, persistent } as const;
    const chosen = Array.from({ length: 50 }, (_, port) =>
      formatIp(pass(udp(A, port + 1, NAT, 53), { commit: true, nat }).ip!.dst),
    );
    expect(new Set(chosen).size).toBe(count);
  });

  test("a translated packet that passes the zone again finds its own connection", () => {
    const { conntrack, pass } = setUp();
    expect(pass(udp(A, 1, B, 2), snat, {}, snat)).toMatchObject({ state: "new,snat", udp: { src: 1 } });
    expect(pass(udp(B, 2, NAT, 1), { nat: {} }, commit).state).toBe("est,rpl,dnat");
    expect(conntrack.dump()).toHaveLength(1);
  });

  test("an ICMP error is related, and its quote is translated back", () => {
    const { pass } = setUp();
    pass(udp(C, 5000, B, 53), snat);
    const sent = udp(A, 5000, B, 53);
    const error = ipFrame("8.8.8.8", NAT, { icmp: { type: 11 }, payload: pass(sent, snat).datagram });
    const result = pass(error, { nat: {} });
    expect(result).toMatchObject({ state: "rel,rpl,dnat", ip: { dst: ip(A) }, problems: [] });
    expect(decodeDatagram(result.payload).datagram).toEqual(decodeFrame(sent).datagram);
    expect(pass(error, { zone: 2 }).state).toBe("inv");
  });
});

describe("fragments", () => {
  const big = (src: string, dst: string, id = 7) =>
    ipFrame(
      src,
      dst,
      { udp: { src: 1, dst: 2 }, payload: randomBytes(new Random(id), 3000) },
      { id, extensions: [{ type: 0, data: new Uint8Array(6) }] },
    );

  test.each([
    [A, B],
    ["fd00::1", "fd00::2"],
  ])("from %s are put together in any order, and come apart as they were", (src, dst) => {
    const random = new Random(1);
    const whole = big(src, dst);
    const pieces = fragmentFrame(whole, 576, 7);
    for (let round = 0; round < 20; round++) {
      const { pass } = setUp();
      const [last, ...rest] = pieces
        .map((piece) => ({ piece, place: random.uint32() }))
        .sort((a, b) => a.place - b.place);
      for (const { piece } of [...rest, pick(random, rest)]) expect(pass(piece).state).toBe("held");
      const { state, packet } = pass(last.piece);
      expect([state, toHex(packet.frame), packet.wireLength]).toEqual(["new", toHex(whole), pieces[0].length]);
      expect(refragment(packet).map(({ frame }) => toHex(frame))).toEqual(pieces.map(toHex));
    }
  });

  test("overlaps are squashed, and NAT sees the whole", () => {
    const { pass } = setUp();
    const [small, large] = [fragmentFrame(big(A, B), 1020), fragmentFrame(big(A, B), 2020)];
    pass(small[1], snat);
    pass(large[1], snat);
    expect(pass(large[0], snat)).toMatchObject({ state: "new,snat", problems: [], payload: { length: 3000 } });
  });

  test("are forgotten after a time, or when too many wait, and zones do not mix", () => {
    const { clock, pass } = setUp();
    const [first, second] = fragmentFrame(big(A, B), 2020);
    pass(first);
    expect(pass(second, { zone: 2 }).state).toBe("held");
    clock.advance(REASSEMBLY_TIMEOUT);
    expect(pass(second).state).toBe("held");
    for (let zone = 2; zone < 2 + MAX_PENDING_MESSAGES; zone++) pass(first, { zone });
    expect([pass(first).state, pass(second).state]).toEqual(["held", "new"]);
  });

  test("that no datagram could have are invalid", () => {
    const piece = (offset: number, more: boolean, size: number) =>
      ipFrame(A, B, { payload: new Uint8Array(size) }, { fragment: { offset, more } });
    expect(setUp().states(piece(65_528, false, 8), piece(0, true, 7))).toEqual(["inv", "inv"]);
  });
});

test("any frame gets a verdict, and one that is not translated is not changed", () => {
  const { pass } = setUp();
  const seen = new Set<string>();
  for (const frame of wildFrames(5, 4000)) {
    const { state, packet } = pass(frame, commit);
    seen.add(state);
    if (packet.fragmentSize === 0) expect(toHex(packet.frame)).toBe(toHex(frame));
  }
  expect([...seen].sort()).toEqual(["held", "inv", "new"]);
});
