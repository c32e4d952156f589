/**
 * Holds the lab to what real OVN delivered, frame by frame.
 *
 * Where a load balancer or a group of equal routes picks one of several, real OVN uses a hash of its own. The two
 * sides then count as agreeing if the lab delivers the same frames under some other seed. The rest of that connection
 * takes different paths on the two sides, and is not compared. Nor is a connection for which the real userspace
 * datapath runs out of passes: the lab has no such limit, as the kernel's datapath has none so low.
 */
import { decodeDatagram, decodeFrame, fromHex } from "../../datapath/packet/codec.ts";
import type { DecodedFrame } from "../../datapath/packet/layers.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { Lab, type LabOptions } from "../lab/lab.ts";
import type { StepResult } from "../lab/result.ts";
import type { FrameMove, Move, Script } from "./script.ts";

/** So many tries for each possible outcome miss a given one less than once in 20,000 times. */
const SEEDS_PER_OUTCOME = 10;
const MAX_SEEDS = 400;
/** `bundle` and `multipath` are taken to have this many. */
const USUAL_OUTCOMES = 4;

export interface FrameComparison {
  readonly move: FrameMove;
  /** `choice` is a frame that agrees under another seed, and `skipped` one that cannot be compared. */
  readonly verdict: "agrees" | "differs" | "choice" | "skipped";
  /** The lab's result. In its mismatches, `expected` is real OVN's side. */
  readonly result: StepResult;
}

/** The comparisons for each of the scenario's steps. */
export function compare({ scenario, moves }: Script, options: LabOptions = {}): FrameComparison[][] {
  const lab = Lab.build(scenario, options);
  const history: Move[] = [];
  const partedClients = new Set<number>();
  return moves.map((stepMoves) => {
    let hasParted = false;
    return stepMoves.flatMap((move): FrameComparison[] => {
      const result = lab.runStep(move);
      history.push(move);
      if (move.kind !== "send") return [];
      if (result.passed) return [{ move, result, verdict: "agrees" }];
      const clients = clientsIn(move, result);
      if (hasParted || clients.some((port) => partedClients.has(port))) return [{ move, result, verdict: "skipped" }];
      const outcomes = countOutcomes(result, lab);
      hasParted = move.isCutShort === true || (outcomes > 1 && agreesUnderAnotherSeed(scenario, history, outcomes));
      if (!hasParted) return [{ move, result, verdict: "differs" }];
      // A connection that collides with a parted one is moved to the next port, on one side alone.
      for (const port of clients) partedClients.add(port).add(port + 1);
      return [{ move, result, verdict: move.isCutShort ? "skipped" : "choice" }];
    });
  });
}

/**
 * Connections are told apart by the higher of their ports, which is the client's and survives translation. What
 * arrived counts too, because an answer to ARP releases the packets that a router has held.
 */
function clientsIn({ frame, expect }: FrameMove, { frames }: StepResult): number[] {
  const arrived = [
    ...[...(expect?.frames?.values() ?? [])].flat().map(fromHex),
    ...[...(frames?.values() ?? [])].flat(),
  ];
  return [frame, ...arrived].map((bytes) => Math.max(0, ...portsOf(decodeFrame(bytes)))).filter((port) => port > 0);
}

/** An ICMP error has those of the packet that it quotes. */
function portsOf({ tcp, udp, sctp, icmp, nd, payload }: DecodedFrame): number[] {
  const header = tcp ?? udp ?? sctp;
  if (header) return [header.src, header.dst];
  if (!icmp || nd) return [];
  const quoted = decodeDatagram(payload);
  const inner = quoted.tcp ?? quoted.udp ?? quoted.sctp;
  return inner ? [inner.src, inner.dst] : [quoted.icmp?.id ?? icmp.id ?? 0];
}

/** How many ways the frame could have gone at the choices that it met. */
function countOutcomes({ trace }: StepResult, { network }: Lab): number {
  const choices = new Map<string, number>();
  for (const { chassis, bridge, steps } of trace?.packets.flatMap(({ paths }) => paths.flatMap(({ hops }) => hops)) ??
    []) {
    for (const step of steps) {
      const actions = step.kind === "lookup" ? (step.openflow?.actions ?? "") : "";
      if (/\b(?:bundle|multipath)/.test(actions)) choices.set(actions, USUAL_OUTCOMES);
      for (const [, id] of actions.matchAll(/\bgroup:(\d+)/g)) {
        const group = network.chassis.get(chassis)?.switch.bridges.get(bridge)?.groups.entry(Number(id))?.group;
        if (group?.type === "select") choices.set(`${chassis} ${bridge} ${id}`, group.buckets.length);
      }
    }
  }
  return [...choices.values()].reduce((product, count) => product * count, 1);
}

function agreesUnderAnotherSeed(scenario: Scenario, history: readonly Move[], outcomes: number): boolean {
  const seeds = Array.from({ length: Math.min(outcomes * SEEDS_PER_OUTCOME, MAX_SEEDS) }, (_, index) => index + 2);
  return seeds.some((seed) => {
    const lab = Lab.build(scenario, { seed, tracing: false });
    return history.map((move) => lab.runStep(move).passed).at(-1);
  });
}
