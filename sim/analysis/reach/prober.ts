import { InputError } from "../../../datapath/base/errors.ts";
import { parseIp } from "../../../datapath/packet/address.ts";
import { ownsAddress } from "../../guest/config.ts";
import type { StepContext, TracedOutcome } from "../../lab/steps/context.ts";
import { converse } from "../../lab/steps/conversation.ts";
import type { Party } from "./parties.ts";
import type { Probe } from "./probes.ts";

/** In `closed` and `one-way` the request arrives: the guest refuses it, or the answer is lost. */
export const RESULTS = ["reachable", "closed", "one-way", "rejected", "dropped", "unknown"] as const;
export type Result = (typeof RESULTS)[number];

const MAX_CONVERSATIONS = 5_000_000;
/** Long enough for a rate limit to forget the conversation before. */
const PAUSE_MILLISECONDS = 1000;
const MAX_CACHED_DECISIONS = 5000;
const FIRST_SOURCE_PORT = 49_152;
const SOURCE_PORTS = 16_384;

/** The same source port makes the same choice among equal backends and routes, in whichever lab it is tried. */
export function sourcePortFor(conversation: number): number {
  return FIRST_SOURCE_PORT + (conversation % SOURCE_PORTS);
}

export function checkSize(sources: number, targets: number, probes: number): void {
  const count = sources * targets * probes;
  if (count <= MAX_CONVERSATIONS) return;
  throw new InputError(
    `${sources} senders, ${targets} destinations and ${probes} probes make ${count} conversations, and the limit is ${MAX_CONVERSATIONS}`,
    {
      hint: "Narrow the senders, the destinations or the services.",
    },
  );
}

export function resultOf({ verdict = "dropped", server }: TracedOutcome): Result {
  if (!server || verdict === "reachable" || verdict === "unknown") return verdict;
  return verdict === "rejected" ? "closed" : "one-way";
}

export function arrives(result: Result | undefined): boolean {
  return result === "reachable" || result === "closed" || result === "one-way";
}

/** Holds many conversations in one lab, so that none is spoiled by those before it. */
export class Prober {
  private readonly context: StepContext;
  private readonly isRateLimited: boolean;

  constructor(context: StepContext) {
    const { nb, sb, chassis } = context.network;
    this.context = context;
    const isPoliced = [...chassis.values()].some(({ db }) =>
      db.rows("Interface").some((row) => row.ingress_policing_rate > 0),
    );
    const hasSavedMeter =
      nb.count("Logical_Switch") === 0 && sb.rows("Logical_Flow").some(({ actions }) => actions.includes("set_meter"));
    this.isRateLimited = isPoliced || hasSavedMeter || nb.rows("QoS").some(({ bandwidth }) => bandwidth.size > 0);
  }

  /** Nothing if the two cannot converse, because they are one or lack the probe's IP version. */
  ask(
    from: Party,
    to: Party,
    { protocol, port, ipVersion }: Probe,
    isTraced: boolean,
    sourcePort?: number,
  ): TracedOutcome | undefined {
    const { context } = this;
    const { guests, network, wires } = context;
    const address = to.addresses.get(ipVersion);
    const remote = from.addresses.has(ipVersion) && address !== undefined ? parseIp(address) : undefined;
    const sender = guests.find(from.name);
    if (!remote || !sender || ownsAddress(sender.config, remote)) return undefined;
    if (this.isRateLimited) network.wait(PAUSE_MILLISECONDS);
    const wasTracing = wires.isTracing;
    wires.isTracing = isTraced;
    try {
      const kind = protocol === "icmp" ? "ping" : protocol;
      const outcome = converse(
        { kind, from: { text: from.name }, to: { text: to.name }, port, ipVersion, sourcePort },
        context,
      );
      // Tenants reuse addresses, so whoever answers at this one may be somebody else.
      const isStranger =
        outcome.server &&
        outcome.server.name !== to.name &&
        to.name !== address &&
        guests.find(outcome.server.name)?.config.addresses.some(({ value }) => value === remote.value);
      return isStranger ? { ...outcome, verdict: "dropped", server: undefined } : outcome;
    } finally {
      wires.isTracing = wasTracing;
    }
  }

  /** To be called now and then, so that connections and cached decisions for pairs that are done do not pile up. */
  tidy(): void {
    for (const { awakeSwitch } of this.context.network.chassis.values()) {
      awakeSwitch?.conntrack.flush();
      if (awakeSwitch && awakeSwitch.cache.size > MAX_CACHED_DECISIONS) awakeSwitch.cache.invalidate();
    }
  }
}
