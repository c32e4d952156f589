import { expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { readCapture } from "../../../datapath/capture/reader.ts";
import { concatBytes } from "../../../datapath/packet/bytes.ts";
import { fromHex } from "../../../datapath/packet/codec.ts";
import { damage, ipFrame } from "../../support/frames.ts";

const frame = ipFrame("10.0.0.1", "10.0.0.2", { udp: { src: 1, dst: 2 } });

function read(file: Uint8Array) {
  const warnings: string[] = [];
  return { frames: readCapture(file, ({ message }) => warnings.push(message)), warnings };
}

/** Builds files by hand, in one byte order. */
function builder(isLittleEndian: boolean) {
  const number = (size: number) => (value: number) => {
    const bytes = fromHex(value.toString(16).padStart(2 * size, "0"));
    return isLittleEndian ? bytes.reverse() : bytes;
  };
  const [half, word] = [number(2), number(4)];
  const block = (type: number, ...parts: ArrayLike<number>[]) => {
    const body = concatBytes(parts);
    const padding = new Uint8Array(-body.length & 3);
    const size = word(12 + body.length + padding.length);
    return concatBytes([word(type), size, body, padding, size]);
  };
  return {
    pcap: (magic: number, linkType: number, bytes: Uint8Array, length = bytes.length) =>
      concatBytes([
        word(magic),
        half(2),
        half(4),
        ...[0, 0, 65535, linkType, 2, 500_000, bytes.length, length].map(word),
        bytes,
      ]),
    pcapng: concatBytes([
      block(0x0a0d0d0a, word(0x1a2b3c4d), half(1), half(0), new Uint8Array(8).fill(0xff)),
      block(1, half(1), half(0), word(0)),
      block(1, half(1), half(0), word(0), half(9), half(1), [9, 0, 0, 0]),
      block(4, word(0)),
      block(6, ...[1, 1, 0, frame.length, frame.length].map(word), frame),
      block(3, word(frame.length), frame),
    ]),
  };
}

test("what is written is read back", () => {
  const frames = [
    { time: 0, frame },
    { time: 86_400_001.5, frame: frame.subarray(3) },
  ];
  expect(read(writePcap(frames))).toMatchObject({ frames, warnings: [] });
  expect(read(writePcap([])).frames).toEqual([]);
});

test.each([true, false])("pcap in microseconds and nanoseconds, little-endian: %s", (order) => {
  expect(read(builder(order).pcap(0xa1b2c3d4, 1, frame)).frames).toMatchObject([{ time: 2500, frame }]);
  expect(read(builder(order).pcap(0xa1b23c4d, 1, frame)).frames).toMatchObject([{ time: 2000.5, frame }]);
});

test("pcapng with a section in each byte order", () => {
  const section = [{ time: 2 ** 32 / 1e6, frame }, { frame }];
  const file = concatBytes([builder(true).pcapng, builder(false).pcapng]);
  expect(read(file)).toMatchObject({ frames: [...section, ...section], warnings: [] });
});

test.each([
  [113, "0001 0001 0006 0000000000010000 0800"],
  [276, "0800 0000 00000002 0001 01 06 0000000000010000"],
])("Linux cooked link type %i becomes Ethernet", (linkType, header) => {
  const file = builder(true).pcap(0xa1b2c3d4, linkType, concatBytes([fromHex(header), frame.subarray(14)]));
  expect(read(file).frames).toMatchObject([{ isCooked: true, frame: frame.slice().fill(0xff, 0, 6) }]);
});

test("a file or a packet that is cut short is reported", () => {
  const pcap = writePcap([0, 1].map((time) => ({ time, frame })));
  for (const file of [pcap, builder(true).pcapng]) {
    expect(read(file.subarray(0, -1))).toMatchObject({
      frames: [{ frame }],
      warnings: ["the capture is cut short after 1 packet"],
    });
  }
  expect(read(builder(true).pcap(0xa1b2c3d4, 1, frame, 100))).toMatchObject({
    frames: [{ missing: 58 }],
    warnings: ["the capture kept only the start of 1 packet"],
  });
});

test("other files and link types are refused", () => {
  expect(() => read(new Uint8Array(0))).toThrow("not a pcap");
  expect(() => read(fromHex("1f8b0800"))).toThrow(expect.objectContaining({ hint: expect.stringContaining("gunzip") }));
  expect(() => read(builder(true).pcap(0xa1b2c3d4, 105, frame))).toThrow("link type 105");
});

test("a damaged file gives frames or an InputError, nothing else", () => {
  const random = new Random(1);
  const outcomes = new Set<unknown>();
  for (const file of [builder(true).pcapng, builder(false).pcapng, builder(true).pcap(0xa1b2c3d4, 113, frame)]) {
    for (let round = 0; round < 1500; round++) {
      try {
        outcomes.add(read(damage(random, file)).frames.constructor);
      } catch (error) {
        outcomes.add((error as Error).constructor);
      }
    }
  }
  expect(outcomes).toEqual(new Set([Array, InputError]));
});
