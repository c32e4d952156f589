import { expect, test } from "vitest";
import { describeFrame, frameFields, toHex } from "../../datapath/packet/codec.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { wildFrames } from "../support/frames.ts";
import { OVN_FILES, report, scenarioOf, SWITCH_FILES } from "./corpus.ts";
import { fuzz, type Round } from "./fuzz.ts";
import { mutateBytes } from "./mutate.ts";

/** Runs a scenario, and notes all that its guests send. Those frames reach every feature that it has. */
function recordedLab(round: Round, file: string) {
  const lab = Lab.build(scenarioOf(file), { keepTraces: true });
  const { wires } = lab.context;
  const sent: [string, Uint8Array][] = [];
  const send = wires.send.bind(wires);
  wires.send = (endpoint, frame, trace) => {
    if (sent.length < 500) sent.push([endpoint.name, frame.slice()]);
    send(endpoint, frame, trace);
  };
  const stop = 1 + round.below(lab.scenario.steps.length);
  round.notes.push(`${file} after step ${stop}`);
  for (const step of lab.scenario.steps.slice(0, stop)) lab.runStep(step);
  wires.send = send;
  return { lab, sent };
}

const ANSWERED_BY_CONTROLLERS = OVN_FILES.filter((file) =>
  /dhcp|dns|igmp|mld|multicast|reject|health|adverti|large|mtu|virtual|binding|ipv6/.test(file),
);

test.each([
  ["OVN", OVN_FILES],
  ["a controller's services", ANSWERED_BY_CONTROLLERS],
  ["a plain switch", SWITCH_FILES],
])("no frame upsets %s, a guest or a trace", (_, files) => {
  let answered = 0;
  fuzz(12, (round) => {
    const { lab, sent } = recordedLab(round, round.pick(files));
    const { network, context } = lab;
    const underlay: Uint8Array[] = [];
    network.onUnderlay = (frame) => underlay.length < 100 && underlay.push(frame.slice());
    for (let count = 0; count < 100 && sent.length > 0; count++) {
      const [from, sound] = round.pick(sent);
      if (!network.endpoints.has(from)) continue;
      const frame = round.oneIn(10) ? wildFrames(round.uint32(), 1)[0] : mutateBytes(round, sound);
      round.notes.push(`${from}: ${toHex(frame)}`);
      describeFrame(frame);
      frameFields(frame);
      if (frame.length >= 14 && round.oneIn(8)) {
        const result = round.attempt("traced", () => lab.runStep({ kind: "send", from: { text: from }, frame }));
        if (result && report(result) && result.frames?.size) answered++;
      } else context.wires.sendFrom(from, frame);
      if (underlay.length > 0 && round.oneIn(4)) {
        const tunnelled = mutateBytes(round, round.pick(underlay));
        round.notes.push(`underlay: ${toHex(tunnelled)}`);
        for (const chassis of network.chassis.values()) chassis.receiveUnderlay(tunnelled.slice());
      }
      network.wait(round.pick([0, 0, 0, 300]));
    }
  });
  expect(answered).toBeGreaterThan(10);
});
