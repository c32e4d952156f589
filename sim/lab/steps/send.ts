import type { SendStep } from "../../../topology/scenario/scenario.ts";
import { Recording } from "../../trace/trace.ts";
import { hasSameArp, isAnnouncement, withVlan } from "../wires.ts";
import type { StepContext, TracedOutcome } from "./context.ts";
import { frameOfMicroflow } from "./microflow.ts";

export function send(step: SendStep, context: StepContext): TracedOutcome {
  const { network, directory, wires } = context;
  const from = step.from.text;
  const { endpoint, vlan } = directory.attachment(step.from);
  const written = step.packet ? frameOfMicroflow(step.packet, from, context) : (step.frame ?? new Uint8Array());
  const frame = withVlan(written, vlan);

  const frames = new Map<string, Uint8Array[]>();
  wires.listen(({ name }, arrived) => {
    // A controller's announcements follow its own timers, and are no result of this frame.
    if (context.hasOvn && isAnnouncement(arrived) && !hasSameArp(arrived, frame)) return;
    const list = frames.get(name) ?? [];
    frames.set(name, list);
    list.push(new Uint8Array(arrived));
  });
  const root = wires.startTrace(from, frame);
  wires.sendFrom(endpoint, frame, root);
  network.drain();

  const recording = new Recording(root ? [{ from, frame, role: "request", root }] : [], network);
  const sorted = new Map([...frames].sort(([a], [b]) => (a < b ? -1 : 1)));
  const via = step.expect?.via && recording.chassisOfRequest();
  return { frames: sorted, via, drop: frames.size === 0 ? recording.explain() : undefined, recording };
}
