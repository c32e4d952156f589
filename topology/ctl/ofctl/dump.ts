/**
 * Reads what a real switch printed, on a bridge that may lack some of what that one had. Whatever has to be made up
 * is named in a warning. A flow that cannot be followed keeps its place, and stops the packets that might match it.
 */
import { allActions } from "../../../datapath/bridge/tables/flow-filter.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import type { Flow } from "../../../datapath/openflow/flow.ts";
import type { ParseOptions } from "../../../datapath/openflow/names.ts";
import { parseFlow } from "../../../datapath/openflow/parse-flow.ts";
import { NotSimulated } from "../../../datapath/openflow/syntax.ts";
import { TlvMap } from "../../../datapath/tunnel/tlv-map.ts";
import { Tally } from "../../ovsdb/files/gaps.ts";
import { mentionedPorts, numberTables } from "./dump-names.ts";
import type { Input, Request } from "./request.ts";

const OVN_OPTION = { optionClass: 0x102, type: 0x80, length: 4, index: 0 };
/** ovn-controller's number for an ACL's log, which leaves the packet's fate to the flow. */
const LOG_OPCODE = 7;
/** OpenFlow cuts a port's name to this length. */
const LONGEST_PORT_NAME = 15;
const HIGHEST_PORT = 0xfeff;
const MOST_NAMES_LISTED = 8;

function listed(names: readonly string[]): string {
  const more = names.length - MOST_NAMES_LISTED;
  return names.slice(0, MOST_NAMES_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** Whether it is up to a controller what becomes of the packet. */
function awaitsController(actions: readonly Action[]): boolean {
  return actions.some(
    (action, index) =>
      action.type === "controller" &&
      (action.pause === true || (index === actions.length - 1 && action.userdata?.[3] !== LOG_OPCODE)),
  );
}

export class Dump {
  /** For parsing its lines, in place of the bridge's own names. */
  readonly options: ParseOptions;
  private readonly request: Request;
  private readonly tables: ReadonlyMap<number, string>;
  private readonly absentPorts: string[] = [];
  private readonly mapsOption: boolean;
  private readonly unknowns = new Tally();
  private lacksMeters = false;

  constructor(request: Request, lines: readonly Input[]) {
    const { bridge } = request;
    this.request = request;
    const flows = lines.filter(({ text }) => !text.startsWith("group_id="));
    this.tables = numberTables(flows, bridge.tableNames);
    this.mapsOption = bridge.tlvMap.entries().length === 0 && lines.some(({ text }) => /tun_metadata0/i.test(text));
    const tlvMap = this.mapsOption ? new TlvMap() : bridge.tlvMap;
    if (this.mapsOption) tlvMap.add(OVN_OPTION);
    const ports = this.numberPorts(lines);
    const tableNames = new Map([...bridge.tableNames, ...this.tables]);
    // Only OpenFlow 1.0 dumps have the actions that `openFlow10` changes.
    this.options = { tlvMap, tableNames, portNumber: (name) => ports.get(name), isDumped: true, openFlow10: true };
  }

  readFlow(input: Input, hasGroup: (id: number) => boolean): Flow {
    const { flow, skipped } = this.request.parse(input, parseTolerantly, this.options);
    const isAbsent = (action: Action): boolean =>
      (action.type === "group" && !hasGroup(action.id)) ||
      (action.type === "meter" && !this.request.bridge.meters.get(action.id));
    const actions = flow.actions.filter((action) => action.type !== "meter" || !isAbsent(action));
    if (actions.length < flow.actions.length) this.lacksMeters = true;
    const absent = [...allActions(actions)].find(isAbsent);
    const unknown = skipped ?? (absent && `a ${absent.type} that was not added`);

    const asked = awaitsController(flow.actions) ? "a request to the switch's controller" : undefined;
    const origin = { kind: "command", source: input.source, unknown: unknown ?? asked };
    if (origin.unknown !== undefined) this.unknowns.add(origin.unknown, input.source);
    return { ...flow, actions: unknown === undefined ? actions : [{ type: "exit" }], origin };
  }

  /** Once every line has been read. */
  commit(): void {
    const { bridge, context } = this.request;
    if (this.mapsOption) {
      bridge.tlvMap.add(OVN_OPTION);
      const hint = "If it is another, map it first with add-tlv-map.";
      context.warn({ message: `tun_metadata0 of ${bridge.name} is taken to be OVN's Geneve option`, hint });
    }
    if (this.tables.size > 0) {
      bridge.tableNames = new Map([...bridge.tableNames, ...this.tables]);
      const names = listed(Array.from(this.tables, ([table, name]) => `${name}=${table}`));
      const hint = "To give them their real numbers, name them first with vsctl, in Flow_Table rows.";
      context.warn({ message: `the dump's tables are numbered in the order in which they come: ${names}`, hint });
    }
    if (this.absentPorts.length > 0) {
      const hint = "Their flows have no effect. Add the ports first, with vsctl add-port.";
      context.warn({ message: `the dump names ports that ${bridge.name} lacks: ${listed(this.absentPorts)}`, hint });
    }
    if (this.lacksMeters) {
      const hint = "Add them first, with add-meter.";
      context.warn({ message: `the dump uses meters that ${bridge.name} lacks, so those rates are not limited`, hint });
    }
    const hint = 'A trace that reaches such a flow says "unknown".';
    this.unknowns.report(context.warn, "some flows of the dump cannot be followed", "flow", hint);
  }

  private numberPorts(lines: readonly Input[]): Map<string, number> {
    const { bridge } = this.request;
    const ports = [...bridge.ports.values()];
    const numbers = new Map(ports.map(({ name, ofport }) => [name.slice(0, LONGEST_PORT_NAME), ofport]));
    for (const { name, ofport } of ports) numbers.set(name, ofport);
    for (const name of mentionedPorts(lines)) {
      if (typeof name === "number" || numbers.has(name)) continue;
      numbers.set(name, HIGHEST_PORT - this.absentPorts.length);
      this.absentPorts.push(name);
    }
    return numbers;
  }
}

/** Reads a flow without its actions if they are not understood, and without such fields of its match. */
function parseTolerantly(whole: string, options: ParseOptions): { flow: Flow; skipped: string | undefined } {
  const actionsAt = whole.search(/\bactions=/);
  let skipped: string | undefined;
  for (let text = whole; ;) {
    try {
      return { flow: parseFlow(text, options), skipped };
    } catch (error) {
      if (!(error instanceof NotSimulated)) throw error;
      skipped ??= error.what;
      const { offset = 0 } = error;
      const item = /^[^\s,(]+(?:\([^)]*\))?/.exec(text.slice(offset))?.[0] ?? "";
      if (actionsAt < 0 || item === "") throw error;
      // Blanks take an item's place, so that columns stay right.
      const head = text.slice(0, offset) + " ".repeat(item.length) + text.slice(offset + item.length);
      text = `${head.slice(0, actionsAt)}actions=drop`;
    }
  }
}
