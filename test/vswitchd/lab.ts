/** A lab of plain switches that a test drives one step at a time. */
import { expect } from "vitest";
import { Lab, type LabOptions } from "../../sim/lab/lab.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { tshark } from "../support/tools.ts";

/** A broadcast, or a frame to the MAC that ends in `to`, from the MAC that ends in `from`. */
export function frame(from: number, to?: number, size = 46): Uint8Array {
  const mac = (last: number) => [0x0a, 0, 0, 0, last >> 8, last & 0xff];
  return Uint8Array.from([
    ...(to === undefined ? Array(6).fill(0xff) : mac(to)),
    ...mac(from),
    0x88,
    0xb5,
    ...Array(size).fill(0),
  ]);
}

export function bench(scenario: object, options: LabOptions = {}) {
  const text = JSON.stringify(scenario);
  const lab = Lab.build(parseScenario(text, "lab.yaml"), { capture: true, ...options });
  const { network } = lab;
  const tool = (name: "vsctl" | "ofctl" | "appctl") => (chassis: string, script: string) =>
    splitCommands(script, undefined)
      .map(({ words }) => lab.command(name, chassis, words))
      .join("");
  const step = (keys: object) =>
    lab.runStep(parseScenario(JSON.stringify({ ...scenario, steps: [keys] }), "lab.yaml").steps[0]);
  /** Sends frames untraced, so through the cache, and returns what arrives. */
  const burst = (from: string, frames: Uint8Array[]) => {
    const arrivals: { to: string; time: number; frame: Uint8Array }[] = [];
    lab.context.wires.listen(({ name }, bytes) => {
      // Protocols talk meanwhile.
      if (bytes[6] === 0x0a) arrivals.push({ to: name, time: network.clock.now, frame: bytes.slice() });
    });
    for (const each of frames) network.endpoints.get(from)!.send(each);
    network.drain();
    lab.context.wires.listen(lab.context.guests.listener);
    return arrivals;
  };
  const capture = (name: string) => lab.captures!.files().get(`${name}.pcap`)!;
  return {
    lab,
    vsctl: tool("vsctl"),
    ofctl: tool("ofctl"),
    appctl: tool("appctl"),
    step,
    burst,
    capture,
    wait: (milliseconds: number) => network.wait(milliseconds),
    /** The endpoints that one frame reaches. */
    reach: (from: string, bytes: Uint8Array) =>
      burst(from, [bytes])
        .map(({ to }) => to)
        .sort(),
    dropOf: (from: string, bytes: Uint8Array) => step({ send: { from, hex: Buffer.from(bytes).toString("hex") } }).drop,
    /** These fields of the frames that pass a filter, once tshark has found nothing wrong with any frame. */
    decode: (name: string, filter: string, ...fields: string[]) => {
      const columns = ["_ws.malformed", "_ws.expert.severity", ...fields].flatMap((field) => ["-e", field]);
      const lines = tshark(capture(name), ["-Y", `(${filter}) || _ws.malformed`, "-T", "fields", ...columns])
        .split("\n")
        .slice(0, -1);
      const rows = lines.map((line) => line.split("\t"));
      const WARNING = 0x600000;
      expect(
        rows.filter(
          ([malformed, severity]) => malformed || severity.split(",").some((level) => Number(level) >= WARNING),
        ),
      ).toEqual([]);
      return rows.map((row) => row.slice(2).join(" "));
    },
  };
}
