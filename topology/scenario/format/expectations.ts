/** What `expect` may say, for each kind of step. */

import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp } from "../../../datapath/packet/address.ts";
import type { Expectation, TextExpectation } from "../scenario.ts";
import {
  mapOf,
  oneOf,
  optional,
  record,
  refine,
  scalar,
  several,
  shortOrMap,
  type Fields,
  type Shape,
  type Values,
} from "../shape.ts";
import { address, integer, reference, switchable, text, textMap } from "./values.ts";

const framePattern = scalar(
  "pairs of hex digits, with . for any digit",
  (written) => {
    const digits = written.replace(/\s/g, "").toLowerCase();
    return /^[\da-f.]+$/.test(digits) && digits.length % 2 === 0 ? digits : undefined;
  },
  { schema: text.schema() },
);

const textDetails = record("an expectation of text", {
  contains: optional(several(text), "Text that must appear.", []),
  lacks: optional(several(text), "Text that must not appear.", []),
  equals: optional(text, "The whole text, but for white space at the ends of lines."),
});

const textExpectation: Shape<TextExpectation> = refine(shortOrMap(several(text), textDetails), (value) => {
  const expected = "contains" in value ? value : { contains: value, lacks: [], equals: undefined };
  if (expected.contains.length + expected.lacks.length === 0 && expected.equals === undefined) throw expectsNothing();
  return expected;
});

const dropDetails = switchable(
  record("an expected drop", {
    stage: optional(text, "The logical stage, such as ls_out_acl."),
    chassis: optional(reference("chassis"), "The chassis."),
    code: optional(text, "The kind of reason, as the report gives it."),
    reason: optional(text, "A part of the reason's text."),
  }),
);

const drop = refine(dropDetails, (details) => {
  if (!details) throw new InputError("say what is expected instead", { hint: "For example, expect: reachable." });
  return details;
});

const dropped = optional(drop, "It is dropped, in this place or for this reason.");
const rejected = optional(drop, "It is refused with a reset or an ICMP error, in this place or for this reason.");
const log = optional(textExpectation, "What the controllers log during the step.");
const via = optional(several(text), "Chassis that it passes through, in this order.");
const delivered = optional(mapOf(text, integer(0, Number.MAX_SAFE_INTEGER)), "Endpoint: how many frames arrive.");

function expectsNothing(): InputError {
  return new InputError("this expects nothing, so it could never fail", { hint: "Add a detail, or remove it." });
}

type Details = Omit<Expectation, "verdict" | "drop"> &
  Partial<Values<{ dropped: typeof dropped; rejected: typeof rejected }>>;

/** Details that only an answer can have imply `reachable`. */
function withVerdict({ dropped: whenDropped, rejected: whenRejected, ...details }: Details): Expectation {
  const isAnswered = (details.seenAs ?? details.backend ?? details.lease) !== undefined;
  if ([whenDropped, whenRejected, isAnswered].filter(Boolean).length > 1) {
    throw new InputError("these details contradict each other", { hint: "A step is answered, dropped or rejected." });
  }
  if (whenDropped) return { ...details, verdict: "dropped", drop: whenDropped };
  if (whenRejected) return { ...details, verdict: "rejected", drop: whenRejected };
  return isAnswered ? { ...details, verdict: "reachable" } : details;
}

function details<F extends Fields>(step: string, fields: F): Shape<Values<F>> {
  return refine(record(`the expectation of ${step}`, fields), (values, _, node) => {
    if (node.kind !== "mapping" || node.entries.size === 0) throw expectsNothing();
    return values;
  });
}

function verdicts(...words: NonNullable<Expectation["verdict"]>[]): Shape<Expectation> {
  return refine(oneOf(...words), (verdict) => ({ verdict }));
}

const conversationDetails = details("a conversation", {
  dropped,
  rejected,
  via,
  seenAs: optional(refine(address, formatIp), "The source address that the server sees."),
  backend: optional(several(text), "The guest that answers, or several of which one does."),
  log,
});

export const ofConversation = shortOrMap(
  verdicts("reachable", "dropped", "rejected"),
  // A path alone is a claim that the conversation works.
  refine(conversationDetails, (values): Expectation => ({
    verdict: values.via && "reachable",
    ...withVerdict(values),
  })),
);

export const ofReach = verdicts("reachable", "dropped");

const dhcpDetails = details("a dhcp step", {
  lease: optional(textMap, '"address", and options by their names in OVN\'s database.'),
  dropped,
  log,
});

export const ofDhcp = shortOrMap(verdicts("reachable", "dropped"), refine(dhcpDetails, withVerdict));

const sendDetails = details("a send step", {
  frames: optional(mapOf(text, several(framePattern)), "Endpoint: exactly the frames that arrive there."),
  delivered,
  dropped,
  via,
  log,
});

export const ofSend = shortOrMap(verdicts("reachable", "dropped"), refine(sendDetails, withVerdict));

export const ofReplay: Shape<Expectation> = details("a replay step", { delivered, log });

export const ofCommand: Shape<Expectation> = details("a command", {
  output: optional(textExpectation, "What the commands print."),
  log,
});

export const ofChange: Shape<Expectation> = details("this step", { log });
