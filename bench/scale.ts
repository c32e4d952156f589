import type { Lab } from "../sim/lab/lab.ts";
import type { TraceLevel } from "../sim/trace/model.ts";
import { renderTrace } from "../sim/trace/render.ts";
import { addPortCommand, buildCluster, clusterText, deliver, ipOf } from "./cluster.ts";
import { LOAD } from "./command.ts";
import { type Figures, median, peakMegabytes, perSecond, RATE_RUNS, time } from "./measure.ts";

const CHANGES = 21;

function start(size: number): { lab: Lab; first: number } {
  const text = clusterText(size);
  const began = performance.now();
  const lab = buildCluster(text);
  deliver(lab, 1, 2);
  return { lab, first: performance.now() - began };
}

function nbctl(lab: Lab, text: string): void {
  lab.runStep({ kind: "nbctl", blocks: [{ text }] });
}

export function firstFrame(size: number): Figures {
  return { first: start(size).first, megabytes: peakMegabytes() };
}

export function frameFromEveryChassis(size: number): Figures {
  const { lab, first } = start(size);
  const rest = time(() => {
    for (let node = 2; node <= size; node++) deliver(lab, node, (node % size) + 1);
  });
  return { first, all: first + rest, megabytes: peakMegabytes() };
}

/** The median cost of each kind of change, with a frame that passes what it changed. */
export function changes(size: number): Figures {
  const { lab, first } = start(size);
  const repeat = (change: (round: number) => void): number =>
    median(Array.from({ length: CHANGES }, (_, round) => time(() => change(round))));
  const port = repeat((round) => {
    nbctl(lab, addPortCommand(2, 100 + round));
    lab.runStep({ kind: "plug", placements: [{ port: { text: `p2_${100 + round}` }, chassis: { text: "hv2" } }] });
    deliver(lab, 1, 2, 100 + round);
  });
  const acl = repeat((round) => {
    nbctl(lab, `acl-add g50 to-lport ${10 + round} 'outport == @g50 && tcp.dst == ${9000 + round}' allow-related`);
    deliver(lab, 1, 2);
  });
  nbctl(lab, "create Address_Set name=blocked\nacl-add g50 to-lport 100 'outport == @g50 && ip4.src == $blocked' drop");
  const member = repeat((round) => {
    nbctl(lab, `add Address_Set blocked addresses ${ipOf(3, 10 + round)}`);
    deliver(lab, 1, 2);
  });
  return { first, port, acl, member };
}

/** Each trace follows a frame of another connection over two chassis, and is printed. */
export function traces(): Figures {
  const lab = buildCluster(clusterText(2), true);
  const steps = LOAD.map((frame) => ({ kind: "send", from: { text: "p1_10" }, frame }) as const);
  const rate = (level: TraceLevel, count: number): number =>
    perSecond(count, (round) => {
      const { trace } = lab.runStep(steps[round % steps.length]);
      if (!trace || renderTrace(trace, level).lastIndexOf("delivered to p2_10") < 0)
        throw new Error("a frame was lost");
    });
  const best = (level: TraceLevel, count: number): number =>
    Math.max(...Array.from({ length: RATE_RUNS }, () => rate(level, count)));
  return { summary: best("summary", 15_000), openflow: best("openflow", 4000) };
}
