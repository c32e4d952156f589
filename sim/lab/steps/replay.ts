import { InputError } from "../../../datapath/base/errors.ts";
import { pulse } from "../../../datapath/base/pulse.ts";
import { type CapturedFrame, readCapture } from "../../../datapath/capture/reader.ts";
import type { ReplayStep } from "../../../topology/scenario/scenario.ts";
import type { Endpoint } from "../../network/network.ts";
import { readInput } from "../files.ts";
import type { Outcome } from "../result.ts";
import { isAnnouncement, withVlan } from "../wires.ts";
import type { StepContext } from "./context.ts";

/** The most frames that one step may send, repeats included. */
const MAX_REPLAYED_FRAMES = 1_000_000_000;
const FRAMES_PER_PULSE = 1024;

export function replay(step: ReplayStep, context: StepContext): Outcome {
  const { network, wires } = context;
  const attachment = context.directory.attachment(step.from);
  const captured = load(step, context);
  const frames = captured.map(({ frame }) => withVlan(frame, attachment.vlan));
  const endpoint = network.endpoints.get(attachment.endpoint);
  if (!endpoint || frames.length === 0) return { delivered: new Map() };

  const tally = new Tally();
  const skipsAnnouncements = context.hasOvn && !frames.some(isAnnouncement);
  wires.listen((to, frame) => {
    if (!skipsAnnouncements || !isAnnouncement(frame)) tally.count(to);
  });
  for (let round = 0, sent = 0; round < step.repeat; round++) {
    for (let index = 0; index < frames.length; index++) {
      if (++sent % FRAMES_PER_PULSE === 0) pulse(sent / (step.repeat * frames.length));
      if (step.timed && index > 0) network.wait(Math.max(0, captured[index].time - captured[index - 1].time));
      wires.send(endpoint, frames[index]);
      network.settle();
    }
  }
  network.drain();
  return { delivered: tally.byName() };
}

function load({ pcap, repeat }: ReplayStep, { warn }: StepContext): readonly CapturedFrame[] {
  try {
    const frames = readCapture(readInput(pcap.text), (warning) => warn({ ...warning, source: pcap.source }));
    if (frames.length * repeat <= MAX_REPLAYED_FRAMES) return frames;
    throw new InputError(`one step may replay at most ${MAX_REPLAYED_FRAMES} frames`, { hint: "Lower repeat." });
  } catch (error) {
    throw error instanceof InputError ? error.at(pcap.source) : error;
  }
}

/** Counts frames by endpoint. A run of frames to one endpoint needs no lookup. */
class Tally {
  private readonly counters = new Map<Endpoint, { frames: number }>();
  private lastEndpoint: Endpoint | undefined;
  private lastCounter = { frames: 0 };

  count(endpoint: Endpoint): void {
    if (endpoint !== this.lastEndpoint) {
      this.lastEndpoint = endpoint;
      this.lastCounter = this.counters.get(endpoint) ?? { frames: 0 };
      this.counters.set(endpoint, this.lastCounter);
    }
    this.lastCounter.frames++;
  }

  byName(): Map<string, number> {
    const counts = [...this.counters].map(([{ name }, { frames }]) => [name, frames] as const);
    return new Map(counts.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
