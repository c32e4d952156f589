import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writePcap } from "../../../datapath/capture/pcap-writer.ts";
import { parseIp } from "../../../datapath/packet/address.ts";
import { encodeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { NETWORK, scratch } from "../../support/cli.ts";
import { hasTools } from "../../support/tools.ts";

const { folder, save, ovnlab } = scratch();

const [eth, ip] = [
  { src: 1n, dst: 2n },
  { src: parseIp("10.0.0.1")!, dst: parseIp("10.0.0.2")! },
];
const frame = encodeFrame({ eth, ip, udp: { src: 5, dst: 6 } });
const SUMMARY = "00:00:00:00:00:01 > 00:00:00:00:00:02, UDP 10.0.0.1:5 > 10.0.0.2:6, ttl 64";
const bytes = writePcap([
  { time: 1000, frame },
  { time: 1250, frame },
]);
const capture = save("two.pcap", bytes);
const LINES = `    1 0.000000  ${SUMMARY}\n    2 0.250000  ${SUMMARY}\n`;

test("prints a line for each frame, or its fields, or JSON", async () => {
  expect(await ovnlab(["decode", capture])).toEqual({ status: 0, stdout: LINES, stderr: "" });
  expect((await ovnlab(["decode", capture, "--fields"])).stdout).toMatch(/udp.dst +6\n/);
  const many = save("many.pcap", writePcap(Array(501).fill({ time: 1500, frame })));
  const { frames } = JSON.parse((await ovnlab(["decode", many, "--json"])).stdout);
  expect(frames[500]).toMatchObject({ number: 501, time: 1.5, summary: SUMMARY, hex: toHex(frame) });
});

test.skipIf(!hasTools("editcap")).each(["pcapng", "nsecpcap"])("reads what editcap writes as %s", async (format) => {
  execFileSync("editcap", ["-F", format, capture, join(folder, format)]);
  expect((await ovnlab(["decode", join(folder, format)])).stdout).toBe(LINES);
});

test("takes a frame in hex, however it is spaced", async () => {
  const pairs = toHex(frame).toUpperCase().match(/../g)!;
  for (const words of [[toHex(frame)], pairs, [pairs.join(":")]]) {
    expect((await ovnlab(["decode", ...words])).stdout).toContain(SUMMARY);
  }
});

test("shows what a truncated file holds, and exits 2", async () => {
  expect(await ovnlab(["decode", save("cut.pcap", bytes.subarray(0, -5))])).toEqual({
    status: 2,
    stdout: LINES.slice(0, LINES.indexOf("\n") + 1),
    stderr: expect.stringMatching(/after 1 packet[^]*cut.pcap is truncated/),
  });
});

test.each([
  ["", "there is nothing to decode"],
  ["missing.pcap", "there is no such file"],
  [save("text.pcap", "hello, world"), "text.pcap: this is not a pcap or pcapng file"],
  ["0a".repeat(14) + "0", "an odd number"],
])("decode %s exits 2", async (operand, message) => {
  expect(await ovnlab(["decode", ...(operand ? [operand] : [])])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each(["geneve", "stt"])("names the logical ports in a %s tunnel", async (encap) => {
  const lab = save("lab.yaml", `${NETWORK.replaceAll("{}", `{encap: ${encap}}`)}steps:\n- ping: {from: a, to: b}\n`);
  await ovnlab(["run", lab, "--pcap", folder]);
  const underlay = join(folder, "underlay.pcap");
  expect((await ovnlab(["decode", underlay])).stdout).toMatch(/echo request.*\[datapath 1, inport 1, outport 2]/);
  expect((await ovnlab(["decode", underlay, "--scenario", lab])).stdout).toMatch(
    /echo reply.*\[datapath s, inport b, outport a]/,
  );
});

test("looks inside Geneve that carries IP without Ethernet", async () => {
  const payload = Buffer.concat([Buffer.from("0000080000000700", "hex"), frame.subarray(14)]);
  const { stdout } = await ovnlab([
    "decode",
    toHex(encodeFrame({ eth, ip, udp: { src: 1, dst: 6081 }, payload })),
    "--fields",
  ]);
  expect(stdout).toMatch(/VNI 7: UDP 10.0.0.1:5 > 10.0.0.2:6[^]*inner.udp.dst +6\n/);
});
