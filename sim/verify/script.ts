/** Turns a scenario into exact frames and changes, which is what both sides can be given alike. */
import { InputError, type Source } from "../../datapath/base/errors.ts";
import { readCapture } from "../../datapath/capture/reader.ts";
import { fromHex } from "../../datapath/packet/codec.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";
import { writeNorthbound } from "../../topology/scenario/northbound.ts";
import type { ReplayStep, Scenario, SendStep, Step } from "../../topology/scenario/scenario.ts";
import { writeSouthbound } from "../../topology/scenario/southbound.ts";
import { Directory } from "../lab/directory.ts";
import { readInput } from "../lab/files.ts";
import { Lab } from "../lab/lab.ts";
import { restoreRows } from "../lab/saved.ts";
import { withVlan } from "../lab/wires.ts";
import type { InitialRows } from "./real/central.ts";
import { insertions } from "./real/rows.ts";

/** Real OVN takes some milliseconds over each frame. */
export const MAX_VERIFIED_FRAMES = 100_000;

/** Options of NB_Global that northd makes up if they are missing, and that show in frames. */
const INVENTED_OPTIONS = ["mac_prefix", "svc_monitor_mac"];

export interface FrameMove extends SendStep {
  readonly frame: Uint8Array;
  /** Whether the real switch's userspace datapath gave up on it, after more passes than it allows. */
  readonly isCutShort?: boolean | undefined;
}

/** A change, or one frame from an endpoint. */
export type Move = FrameMove | Exclude<Step, SendStep>;

export interface Script {
  readonly scenario: Scenario;
  readonly rows: InitialRows;
  /** For each of the scenario's steps. */
  readonly moves: readonly (readonly Move[])[];
}

/** Runs the scenario in a lab, which checks it, and notes every frame that a guest sends. */
export function scriptOf(scenario: Scenario): Script {
  refuseUnsupported(scenario);
  const hasGuests = scenario.steps.some(needsTrace);
  const lab = Lab.build(scenario, { keepTraces: hasGuests, tracing: hasGuests });
  const rows = initialRows(scenario, lab);
  let count = 0;
  const moves = scenario.steps.map((step): Move[] => {
    const replayed = step.kind === "replay" ? replayedFrames(step, MAX_VERIFIED_FRAMES - count) : [];
    const trace = hasGuests || !("from" in step) ? lab.runStep({ ...step, expect: undefined }).trace : undefined;
    refuseProbes(lab);
    if (!("from" in step)) return [{ ...step, expect: undefined }];
    const given = step.kind === "send" && step.frame ? [step.frame] : replayed;
    const sent = needsTrace(step)
      ? (trace?.packets ?? []).map(({ from, hex }) => ({ from, frame: fromHex(hex) }))
      : given.map((frame) => ({ from: step.from.text, frame }));
    count += sent.length;
    const directory = new Directory(scenario, lab.network);
    return sent.map(({ from, frame }) => {
      const { endpoint, vlan } = directory.attachment({ text: from, source: step.from.source });
      return { kind: "send", from: { text: endpoint }, frame: withVlan(frame, vlan), source: step.source };
    });
  });
  return { scenario, rows, moves };
}

function needsTrace(step: Step): boolean {
  return "from" in step && step.kind !== "replay" && !(step.kind === "send" && step.frame);
}

function replayedFrames({ pcap, repeat, source }: ReplayStep, room: number): Uint8Array[] {
  const frames = readCapture(readInput(pcap.text), () => undefined).map(({ frame }) => frame);
  if (frames.length * repeat <= room)
    return Array.from({ length: frames.length > 0 ? repeat : 0 }, () => frames).flat();
  throw new InputError(`verify sends at most ${MAX_VERIFIED_FRAMES} frames`, { hint: "Lower repeat.", source });
}

function refuse(what: string, source: Source | undefined): never {
  throw new InputError(`verify cannot run ${what}`, { hint: "Verify a copy of the scenario without it.", source });
}

function refuseUnsupported({ vteps, steps }: Scenario): void {
  if (vteps.length > 0) refuse("a VTEP gateway", vteps[0].source);
  const timed = steps.find((step) => step.kind === "replay" && step.timed);
  if (timed) refuse("a timed replay", timed.source);
}

/** A real controller probes by the wall clock, and no guest would answer it. */
function refuseProbes({ network }: Lab): void {
  const check = network.sb.count("Service_Monitor") > 0 ? network.nb.first("Load_Balancer_Health_Check") : undefined;
  if (check) refuse("a health check", check._source);
}

function initialRows(scenario: Scenario, lab: Lab): InitialRows {
  const { random } = lab.network;
  const nb = createNorthbound(random.fork("northbound"));
  const sb = createSouthbound(random.fork("southbound"));
  if (scenario.saved) restoreRows(scenario.saved, scenario.chassis, { nb, sb }, () => undefined);
  writeNorthbound(scenario, nb);
  writeSouthbound(scenario, sb);
  const [[global], [labGlobal]] = [nb.rows("NB_Global"), lab.network.nb.rows("NB_Global")];
  for (const key of INVENTED_OPTIONS) nb.setKey(global, "options", key, labGlobal.options.get(key));
  return { northbound: insertions(nb.untyped), southbound: insertions(sb.untyped) };
}
