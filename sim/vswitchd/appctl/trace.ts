/** ofproto/trace: one bridge's translation of a packet, without sending it. Conntrack's answers are assumed. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Operation } from "../../../datapath/bridge/execute/operation.ts";
import { TraceNode } from "../../../datapath/bridge/trace.ts";
import { type Start, startAtPort } from "../../../datapath/bridge/translate/start.ts";
import { translate } from "../../../datapath/bridge/translate/translate.ts";
import { WorkingKey, writeKey } from "../../../datapath/bridge/translate/working-key.ts";
import { ReservedPort } from "../../../datapath/openflow/action.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import { formatActions } from "../../../datapath/openflow/format-actions.ts";
import { formatMatch } from "../../../datapath/openflow/format-match.ts";
import { hex, parseBytes, parseChoice } from "../../../datapath/openflow/literals.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { parseMatch } from "../../../datapath/openflow/parse-match.ts";
import { keyOf } from "../../../datapath/openflow/prerequisites.ts";
import { commaList, wholeText } from "../../../datapath/openflow/syntax.ts";
import { composeFrame } from "../../../datapath/packet/compose.ts";
import { CtState, FIRST_HEADER_WORD, type Key, Word } from "../../../datapath/packet/key.ts";
import { Packet } from "../../../datapath/packet/packet.ts";
import { type AppctlCommands, bridgesNamed } from "./command.ts";
import { DatapathSyntax } from "./datapath-syntax.ts";

/** Passes after conntrack that one trace follows. */
const MOST_PASSES = 64;
const RULE = "=".repeat(79);
const STATES = Object.keys(CtState) as (keyof typeof CtState)[];

interface Pass {
  readonly start: Start;
  readonly packet: Packet;
}

/** The fields that are not zero. */
function formatKey(key: Key, { tlvMap }: Bridge): string {
  const shown = new Set([...key.keys()].filter((word) => key[word] !== 0 && word !== Word.actsetOutput));
  for (const { name, word, words } of Object.values(fields)) {
    const own = name.includes("reg") ? [] : Array.from({ length: words }, (_, index) => word + index);
    if (own.some((each) => shown.has(each))) for (const each of own) shown.add(each);
  }
  const terms = [...shown].sort((a, b) => a - b).flatMap((word) => [word, -1, key[word]]);
  return formatMatch(new Match(terms), { tlvMap });
}

function title(bridge: string): string[] {
  return ["", `bridge("${bridge}")`, "-".repeat(bridge.length + 10)];
}

/** A table that a flow resubmits to is shown after that action. Only one that is not its last is indented. */
function drawFlow(node: TraceNode, table: number, flow: Flow, bridge: Bridge, indent: string): (string | Drawing)[] {
  const names = { tlvMap: bridge.tlvMap };
  const cookie = flow.cookie !== 0n && ` cookie ${hex(flow.cookie)}`;
  const head = commaList(formatMatch(flow.match, names), ` priority ${flow.priority}`, cookie).trimStart();
  const children = [...node.children];
  const actions = flow.actions.flatMap((action, index) => {
    const isCall = action.type === "resubmit" || action.type === "goto_table";
    const called = isCall ? children.splice(0, children.findIndex(({ event }) => event.kind === "lookup") + 1) : [];
    const inner = index === flow.actions.length - 1 ? indent : `${indent}    `;
    return [
      `${indent}    ${formatActions([action], names)}`,
      ...called.map((child) => ({ node: child, indent: inner })),
    ];
  });
  const rest = children.map((child) => ({
    node: child,
    indent: child.event.kind === "lookup" ? `${indent}    ` : indent,
  }));
  return [
    `${indent}${String(table).padStart(2)}. ${head}`,
    ...(actions.length > 0 ? actions : [`${indent}    drop`]),
    ...rest,
  ];
}

interface Drawing {
  readonly node: TraceNode;
  readonly indent: string;
}

function drawNode({ node, indent }: Drawing, bridge: Bridge): (string | Drawing)[] {
  const { event } = node;
  const children = node.children.map((child) => ({ node: child, indent }));
  switch (event.kind) {
    case "lookup":
      if (event.flow)
        return drawFlow(node, event.table, event.flow, bridge.switch.bridges.get(event.place.bridge) ?? bridge, indent);
      return [`${indent}${String(event.table).padStart(2)}. No match.`, `${indent}    drop`];
    case "receive":
      return [...title(event.place.bridge), ...children];
    case "group":
      return [`${indent}     -> using bucket ${event.bucket}`, ...children];
    case "note":
      return [`${indent}     -> ${event.text}`, ...children];
    case "drop":
      return [`${indent}     >> ${event.reason.text}`];
    default:
      return children;
  }
}

/** Resubmits nest too deep to recurse over. */
function draw(root: TraceNode, bridge: Bridge): string[] {
  const lines: string[] = [];
  const pending: (string | Drawing)[] = [{ node: root, indent: "" }];
  for (let item = pending.pop(); item !== undefined; item = pending.pop()) {
    if (typeof item === "string") lines.push(item);
    else pending.push(...drawNode(item, bridge).reverse());
  }
  return lines;
}

/** The passes that conntrack would start, each with the headers as they are by then. */
function recirculations(operations: readonly Operation[], original: Packet): Pass[] {
  const packet = original.clone();
  return operations.flatMap((operation): Pass[] => {
    if (operation.kind === "rewrite") writeKey(packet.key, operation.writes);
    if (operation.kind === "fork") return recirculations(operation.operations, packet);
    if (operation.kind !== "ct" || !operation.next) return [];
    const tracked = packet.clone();
    tracked.key[Word.ctZone] = operation.request.zone;
    return [{ start: operation.next, packet: tracked }];
  });
}

function readState(text: string): number {
  const flags = text.split(/[,|+ ]+/).filter(Boolean);
  return flags.reduce((bits, flag) => bits | CtState[parseChoice(wholeText(flag), "a ct_state flag", STATES)], 0);
}

function firstPass(bridge: Bridge, flow: string, frame: string | undefined): Pass {
  const portNames = (): string[] => Array.from(bridge.ports.values(), ({ name }) => name);
  const key = keyOf(
    parseMatch(flow, { tlvMap: bridge.tlvMap, portNumber: (name) => bridge.portNamed(name)?.ofport, portNames }),
  );
  const packet = Packet.from(frame === undefined ? composeFrame(key) : parseBytes(wholeText(frame)));
  const ofport = key[Word.inPort] || ReservedPort.none;
  packet.key.set(frame === undefined ? key : key.subarray(0, FIRST_HEADER_WORD));
  packet.key[Word.inPort] = ofport;
  return { start: startAtPort({ bridge, ofport }, key), packet };
}

function trace(first: Pass, states: readonly number[], learns: boolean): string[] {
  const syntax = new DatapathSyntax();
  const working = new WorkingKey();
  const passes = [first];
  const lines: string[] = [];
  for (const [index, { start, packet }] of passes.entries()) {
    const { bridge } = start;
    if (index === MOST_PASSES) return [...lines, "", `The trace ends here, after ${MOST_PASSES} passes.`];
    if (index > 0) {
      const state = (packet.key[Word.ctState] = states[index - 1] ?? CtState.trk | CtState.new);
      const flags = STATES.filter((flag) => state & CtState[flag]).join("|");
      const how =
        index > states.length ? `default ct_state=${flags} (use --ct-next to customize)` : `ct_state=${flags}`;
      lines.push("", RULE, `recirc(${syntax.recirculationId(start)}) - resume conntrack with ${how}`, RULE, "");
    }
    working.begin(packet.key, start.metadata);
    const before = formatKey(working.key, bridge);
    const root = new TraceNode({ kind: "send", from: bridge.name, frame: packet.frame });
    const { operations } = translate(start, packet, working, root, { findsTerms: true, isDry: !learns });
    const [after, terms] = [formatKey(working.key, bridge), working.examinedTerms()];
    lines.push(`Flow: ${before}`, ...title(bridge.name), ...draw(root, bridge), "");
    lines.push(`Final flow: ${after === before ? "unchanged" : after}`, `Megaflow: ${syntax.match(start, terms)}`);
    lines.push(`Datapath actions: ${syntax.actions(operations, terms)}`);
    passes.push(...recirculations(operations, packet));
  }
  return lines;
}

export const traceCommands: AppctlCommands = {
  "ofproto/trace": {
    usage: "[--generate] [--ct-next=FLAGS] BRIDGE FLOW [PACKET]",
    run(vswitchd, [name, flow, frame], options) {
      const [bridge] = bridgesNamed(vswitchd, name);
      if (frame !== undefined && options.has("--generate")) throw new InputError("give either --generate or a packet");
      const states = options.get("--ct-next")?.map(readState) ?? [];
      return trace(firstPass(bridge, flow, frame), states, frame !== undefined || options.has("--generate"));
    },
  },
};
