import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";
import type { ChassisStep, CommandBlock, ConversationStep, Expectation, Placement, Step, Tool } from "../scenario.ts";
import {
  entriesOf,
  oneOf,
  optional,
  pairs,
  record,
  refine,
  required,
  scalar,
  several,
  unknownKey,
  variants,
  type Field,
  type Shape,
} from "../shape.ts";
import type { Node } from "../yaml/node.ts";
import { ofChange, ofCommand, ofConversation, ofDhcp, ofReach, ofReplay, ofSend } from "./expectations.ts";
import { cut, linkNames } from "./links.ts";
import { reachQuestion } from "./reach.ts";
import { boolean, commands, duration, integer, placedReference, placedText, text, transportPort } from "./values.ts";

const MAX_REPEAT = 1_000_000;
/** What fits in one IP packet of either version, behind any transport header. */
const MAX_PAYLOAD = 65_000;

export const placements = refine(pairs(placedText, placedReference("chassis")), (entries): Placement[] =>
  entries.map(([port, chassis]) => ({ port, chassis })),
);

/** A step is a map with one key that says what to do, and perhaps `name` and `expect`. */
function step<T>(
  kind: Step["kind"],
  action: Field<T>,
  expectation: Shape<Expectation>,
  build: (value: T) => Step,
): Shape<Step> {
  const keys = record(`a ${kind} step`, {
    name: optional(text, "A title for reports."),
    [kind]: action,
    expect: optional(expectation, "What must happen. Without it, the step only reports."),
  });
  return refine(keys, (values) => {
    const { name, expect, source } = values;
    return { ...build((values as Record<string, unknown>)[kind] as T), name, expect, source } as Step;
  });
}

const from = required(placedText, "The endpoint that sends.");
const ipVersion = refine(oneOf("ipv4", "ipv6"), (family) => (family === "ipv4" ? 4 : 6));

const conversationFields = {
  from,
  to: required(placedText, "An endpoint or an address."),
  family: optional(ipVersion, "Which address to use of an endpoint that has both kinds."),
  ttl: optional(integer(1, 255), "The TTL or hop limit of what is sent."),
  size: optional(integer(0, MAX_PAYLOAD), "Bytes of payload."),
};

const ping = step(
  "ping",
  required(record("a ping", conversationFields), "An echo request and its reply."),
  ofConversation,
  ({ family, ...keys }) => ({ ...keys, kind: "ping", ipVersion: family }),
);

function exchange(kind: ConversationStep["kind"]): Shape<Step> {
  const keys = record(`a ${kind} conversation`, {
    ...conversationFields,
    port: required(transportPort, "The server's port."),
    sourcePort: optional(transportPort, "The client's port. By default, a new one each time."),
  });
  const action = required(keys, `A ${kind.toUpperCase()} request and its reply.`);
  return step(kind, action, ofConversation, ({ family, ...rest }) => ({ ...rest, kind, ipVersion: family }));
}

const dhcpKeys = record("a DHCP exchange", { from, family: optional(ipVersion, "DHCPv4 or DHCPv6.", 4) });

const hexFrame = scalar(
  "a frame as pairs of hex digits",
  (written) => {
    const digits = written.replace(/\b0x|[\s:]/gi, "");
    return /^[\da-f]*$/i.test(digits) && digits.length % 2 === 0
      ? new Uint8Array(Buffer.from(digits, "hex"))
      : undefined;
  },
  { schema: text.schema() },
);

const sendKeys = record("a frame to send", {
  from,
  hex: optional(hexFrame, "The frame's bytes."),
  packet: optional(placedText, "The frame as a microflow, such as ip4.dst == 10.0.0.2 && udp.dst == 53."),
});

const send = step("send", required(sendKeys, "One frame. Guests stay silent."), ofSend, ({ hex, ...keys }) => {
  if ((hex === undefined) === (keys.packet === undefined)) {
    throw new InputError('a send step needs either "hex" or "packet"', { source: keys.source });
  }
  return { ...keys, kind: "send", frame: hex };
});

const path = refine(placedText, ({ text: name, source }) => ({
  text: isAbsolute(name) ? name : join(dirname(source.file), name),
  source,
}));

const replayKeys = record("a replay", {
  from,
  pcap: required(path, "A capture file, relative to the scenario."),
  repeat: optional(integer(1, MAX_REPEAT), "How many times to send the whole capture.", 1),
  timed: optional(boolean, "Advance the clock as the capture's timestamps do.", false),
});

function command(kind: Tool, blocks: Shape<readonly CommandBlock[]>, description: string): Shape<Step> {
  return step(kind, required(blocks, description), ofCommand, (value) => ({ kind, blocks: value }));
}

const centralBlock = refine(commands, (block) => [block]);

function blocksOn(kind: "chassis" | "VTEP gateway"): Shape<readonly CommandBlock[]> {
  return refine(
    pairs(placedReference(kind), commands, () => `Name the ${kind} first: {NAME: COMMANDS}.`),
    (entries) => entries.map(([target, block]) => ({ ...block, target })),
  );
}

function chassisStep(kind: ChassisStep["kind"], description: string): Shape<Step> {
  return step(kind, required(placedReference("chassis"), description), ofChange, (chassis) => ({ kind, chassis }));
}

const STEPS = {
  ping,
  tcp: exchange("tcp"),
  udp: exchange("udp"),
  reach: step(
    "reach",
    required(reachQuestion, "A conversation for every pair from two groups."),
    ofReach,
    (question) => ({ kind: "reach", question }),
  ),
  dhcp: step("dhcp", required(dhcpKeys, "A guest takes a lease, and uses it from then on."), ofDhcp, (keys) => ({
    kind: "dhcp",
    from: keys.from,
    ipVersion: keys.family,
  })),
  send,
  replay: step("replay", required(replayKeys, "Each frame of a capture. Guests stay silent."), ofReplay, (keys) => ({
    ...keys,
    kind: "replay",
  })),
  nbctl: command("nbctl", centralBlock, "ovn-nbctl command lines."),
  sbctl: command("sbctl", centralBlock, "ovn-sbctl command lines."),
  vsctl: command("vsctl", blocksOn("chassis"), "Chassis: ovs-vsctl command lines."),
  ofctl: command("ofctl", blocksOn("chassis"), "Chassis: ovs-ofctl command lines."),
  appctl: command("appctl", blocksOn("chassis"), "Chassis: ovs-appctl command lines."),
  vtepctl: command("vtepctl", blocksOn("VTEP gateway"), "VTEP gateway: vtep-ctl command lines."),
  plug: step("plug", required(placements, "Port: the chassis to attach or migrate it to."), ofChange, (value) => ({
    kind: "plug",
    placements: value,
  })),
  unplug: step("unplug", required(several(placedText), "Ports to detach."), ofChange, (ports) => ({
    kind: "unplug",
    ports,
  })),
  down: chassisStep("down", "Cuts all of a chassis's connections."),
  up: chassisStep("up", "Restores a chassis's connections."),
  stop: chassisStep("stop", "Exits a chassis's controller gracefully."),
  start: chassisStep("start", "Starts a chassis's controller again."),
  cut: step("cut", required(cut, "Links to cut."), ofChange, (value) => ({ kind: "cut", ...value })),
  mend: step("mend", required(linkNames, "Links to mend."), ofChange, (links) => ({ kind: "mend", links })),
  wait: step("wait", required(duration, "Advances the virtual clock."), ofChange, (milliseconds) => ({
    kind: "wait",
    milliseconds,
  })),
} satisfies Record<Step["kind"], Shape<Step>>;

function isKind(word: string): word is Step["kind"] {
  return Object.hasOwn(STEPS, word);
}

function kindOf(node: Node): Step["kind"] {
  const entries = [...entriesOf(node).values()].filter(({ key }) => key.text !== "name" && key.text !== "expect");
  const [kind, second] = entries.map(({ key }) => key.text).filter(isKind);
  if (second) {
    const { source } = entriesOf(node).get(second)?.key ?? node;
    throw new InputError(`this step already does "${kind}"`, { hint: `Start a new step: "- ${second}".`, source });
  }
  if (kind) return kind;
  const kinds = Object.keys(STEPS);
  if (entries[0]) throw unknownKey(entries[0].key, entries[0].value, "a step", [...kinds, "name", "expect"]);
  const hint = entriesOf(node).has("expect")
    ? 'If "expect" is for the step above, remove the dash before it.'
    : `Add one of ${kinds.join(", ")}.`;
  throw new InputError("this step does nothing", { hint, source: node.source });
}

export const anyStep = variants(STEPS, kindOf);
