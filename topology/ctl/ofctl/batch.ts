/** Changes to flows and groups that succeed or fail together. Each is parsed and checked before any is made. */
import { InputError } from "../../../datapath/base/errors.ts";
import { checkHeap, checkRoomInHeap } from "../../../datapath/base/heap.ts";
import { allActions, type FlowFilter } from "../../../datapath/bridge/tables/flow-filter.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { type Flow, type Group, MAX_GROUP_ID } from "../../../datapath/openflow/flow.ts";
import { formatFlow } from "../../../datapath/openflow/format-flow.ts";
import { parseNumber } from "../../../datapath/openflow/literals.ts";
import { type FlowSpec, parseFlow, parseFlowSpec } from "../../../datapath/openflow/parse-flow.ts";
import { parseGroup } from "../../../datapath/openflow/parse-group.ts";
import { readFlowFile } from "./dump-file.ts";
import { Dump } from "./dump.ts";
import { type Input, type Request, within } from "./request.ts";
import { identity, Room } from "./room.ts";

/** A look at the heap costs more than installing this many. */
const FEW_FLOWS = 1000;
const BYTES_PER_INSTALLED_FLOW = 300;

function filterOf({ table, match, priority, cookieFilter, outPort, outGroup }: FlowSpec, strict: boolean): FlowFilter {
  return { table, match, priority, strict, cookie: cookieFilter, outPort, outGroup };
}

/** Reads a description of existing flows. */
export function readFilter(request: Request, input: Input | undefined, strict: boolean): FlowFilter {
  if (!input) return { strict };
  return request.parse(input, (text, options) => {
    const spec = parseFlowSpec(text, options);
    if (spec.actions)
      throw new InputError("flows are not chosen by their actions", { hint: "Use out_port=PORT, or leave them out." });
    if (spec.cookie !== undefined)
      throw new InputError("choosing flows by cookie needs a mask", { hint: "Write cookie=VALUE/-1." });
    if (spec.priority !== undefined && !strict) {
      throw new InputError("a priority chooses flows only in a strict change", {
        hint: "Use --strict, or leave it out.",
      });
    }
    return filterOf(spec, strict);
  });
}

/** Reads `group_id=N` or `meter=N`. Nothing stands for all of them. */
export function readId(input: Input | undefined, key: "group_id" | "meter"): number | undefined {
  const text = input?.text.trim().replace(`${key}=`, "") || "all";
  return !input || text === "all"
    ? undefined
    : within(input, () => parseNumber({ text, offset: 0 }, key, MAX_GROUP_ID));
}

export class Batch {
  private readonly request: Request;
  private readonly steps: (() => void)[] = [];
  private readonly lastSteps: (() => void)[] = [];
  /** Groups that the steps so far add (true) or delete (false). */
  private readonly groups = new Map<number, boolean>();
  private readonly added: Flow[] = [];
  /** What the steps do to the tables that have a limit. */
  private readonly rehearsal: ((room: Room) => void)[] = [];
  private dump: Dump | undefined;

  constructor(request: Request) {
    this.request = request;
  }

  commit(): void {
    const { flows } = this.request.bridge;
    // One change alone needs no rehearsal: the table refuses it whole.
    const isLone = this.added.length === 1 && this.steps.length === 1 && !this.dump;
    const room = flows.limited && !isLone ? new Room(flows) : undefined;
    if (room) for (const step of this.rehearsal) step(room);
    if (this.added.length > FEW_FLOWS) checkRoomInHeap(this.added.length * BYTES_PER_INSTALLED_FLOW);
    this.dump?.commit();
    for (const step of [...this.steps, ...this.lastSteps]) step();
  }

  /** The lines of the file that the command names. */
  readFile(): readonly Input[] {
    const { lines, isDump } = readFlowFile(this.request);
    if (isDump) this.dump = new Dump(this.request, lines);
    return lines;
  }

  readFlow(input: Input): Flow {
    checkHeap();
    if (this.dump) return this.dump.readFlow(input, (id) => this.hasGroup(id));
    const flow = this.request.parse(input, parseFlow, input.text.includes("duration=") ? { openFlow10: true } : {});
    within(input, () => this.checkReferences(flow.actions));
    return { ...flow, origin: { kind: "command", source: input.source } };
  }

  addFlow(input: Input): void {
    const flow = this.readFlow(input);
    if (flow.flags?.includes("check_overlap") && !this.dump) within(input, () => this.checkOverlap(flow));
    this.added.push(flow);
    this.rehearsal.push((room) => within(input, () => room.add(flow)));
    // What is left of a flow that is not understood may equal another flow, and must then be the one that stays.
    const isStub = flow.origin?.unknown !== undefined;
    (isStub ? this.lastSteps : this.steps).push(() => this.request.bridge.flows.add(flow));
  }

  modifyFlows(input: Input, strict: boolean): void {
    const { request } = this;
    const spec = request.parse(input, parseFlowSpec);
    const { actions, cookie, flags, table = 0 } = spec;
    if (!actions)
      throw new InputError("mod-flows needs actions", { hint: "End it with actions=...", source: input.source });
    within(input, () => this.checkReferences(actions));
    const filter = { ...filterOf(spec, strict), table };
    this.rehearsal.push((room) => room.modify(filter, actions, cookie));
    this.steps.push(() => {
      const options = { cookie, resetCounts: flags?.includes("reset_counts") };
      if (request.bridge.flows.modify(filter, actions, options) > 0) return;
      request.context.warn({
        message: "mod-flows found no flow to change",
        hint: "add-flow adds one.",
        source: input.source,
      });
    });
  }

  deleteFlows(input: Input | undefined, strict: boolean): void {
    const filter = readFilter(this.request, input, strict);
    this.rehearsal.push((room) => room.delete(filter));
    this.steps.push(() => this.request.bridge.flows.delete(filter));
  }

  /** Makes the file's flows the only ones. Those that stay the same keep their counters. */
  replaceFlows(): void {
    const { flows } = this.request.bridge;
    const inFile = this.readFile().map((line) => this.readFlow(line));
    const wanted = new Map(inFile.map((flow) => [identity(flow), flow]));
    this.rehearsal.push((room) => {
      room.delete({});
      for (const flow of wanted.values()) room.add(flow);
    });
    this.steps.push(() => {
      for (const { flow } of flows.list()) {
        const successor = wanted.get(identity(flow));
        if (!successor) flows.delete({ table: flow.table, match: flow.match, priority: flow.priority, strict: true });
        else if (formatFlow(successor) === formatFlow(flow)) wanted.delete(identity(flow));
      }
      for (const flow of wanted.values()) flows.add(flow);
    });
  }

  putGroup(input: Input, verb: "add" | "modify" | "add_or_mod"): void {
    const { groups } = this.request.bridge;
    const group: Group = this.request.parse(input, parseGroup, this.dump?.options);
    const exists = this.hasGroup(group.id);
    const { source } = input;
    if (exists && verb === "add")
      throw new InputError(`group ${group.id} already exists`, { hint: "Use mod-group.", source });
    if (!exists && verb === "modify")
      throw new InputError(`there is no group ${group.id}`, { hint: "Use add-group.", source });
    this.groups.set(group.id, true);
    this.steps.push(() => (exists ? groups.modify(group) : groups.add(group)));
  }

  deleteGroups(input: Input | undefined): void {
    const { groups } = this.request.bridge;
    const only = readId(input, "group_id");
    for (const id of only === undefined
      ? [...groups.list().map(({ group }) => group.id), ...this.groups.keys()]
      : [only]) {
      this.groups.set(id, false);
      this.steps.push(() => groups.delete(id));
    }
  }

  private hasGroup(id: number): boolean {
    return this.groups.get(id) ?? this.request.bridge.groups.get(id) !== undefined;
  }

  private checkReferences(actions: readonly Action[]): void {
    for (const action of allActions(actions)) {
      if (action.type !== "group" && action.type !== "meter") continue;
      if (action.type === "group" ? this.hasGroup(action.id) : this.request.bridge.meters.get(action.id)) continue;
      throw new InputError(`there is no ${action.type} ${action.id}`, {
        hint: `Add it first, with add-${action.type}.`,
      });
    }
  }

  private checkOverlap({ table, priority, match }: Flow): void {
    const others = [...this.request.bridge.flows.list({ table }).map(({ flow }) => flow), ...this.added];
    const overlaps = (other: Flow): boolean =>
      other.table === table &&
      other.priority === priority &&
      !other.match.equals(match) &&
      other.match.and(match) !== undefined;
    if (others.some(overlaps))
      throw new InputError(`another flow of priority ${priority} matches some of the same packets`);
  }
}
