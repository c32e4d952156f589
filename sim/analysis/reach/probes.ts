/**
 * Chooses which ports to try. The rules cut each protocol's ports into classes that no rule can tell apart, and one
 * port of each class stands for the rest.
 */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Field } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import type { IpVersion } from "../../../datapath/packet/address.ts";
import { HIGHEST_PORT, type ServiceRange } from "../../../topology/scenario/format/services.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { annotate, type Formula, type Test } from "../../lflow/match/annotate.ts";
import { parseMatch } from "../../lflow/match/parse.ts";
import { EMPTY_SCOPE, type MatchScope } from "../../lflow/scope.ts";
import type { Network } from "../../network/network.ts";
import { readEndpoint } from "../../northd/model/load-balancer.ts";

type Transport = "tcp" | "udp";
type Interval = readonly [low: number, high: number];

export interface Probe {
  readonly protocol: ServiceRange["protocol"];
  /** Missing for ICMP. */
  readonly port: number | undefined;
  readonly ipVersion: IpVersion;
  /** The ports that it stands for, its own among them. */
  readonly covers: readonly Interval[];
}

interface Deployment {
  readonly scenario: Scenario;
  readonly network: Network;
}

/** Something that treats ports differently: where its answer may change, and its answer for a port. */
interface Divider {
  readonly cuts: Iterable<number>;
  answer(port: number): string | boolean;
}

const EVERYTHING: readonly ServiceRange[] = [
  { protocol: "icmp", low: 0, high: 0 },
  { protocol: "tcp", low: 1, high: HIGHEST_PORT },
  { protocol: "udp", low: 1, high: HIGHEST_PORT },
];

export function probeName({ protocol, port, ipVersion }: Probe): string {
  return `${protocol}${port === undefined ? "" : `/${port}`}${ipVersion === 6 ? " over IPv6" : ""}`;
}

export function formatIntervals(intervals: readonly Interval[]): string {
  return intervals.map(([low, high]) => (low === high ? low : `${low}-${high}`)).join(", ");
}

export function chooseProbes(
  deployments: readonly Deployment[],
  { services, except }: { readonly services: readonly ServiceRange[]; readonly except: readonly ServiceRange[] },
  versions: readonly IpVersion[],
): Probe[] {
  const wanted = services.length > 0 ? services : EVERYTHING;
  const classes = [...new Set(wanted.map(({ protocol }) => protocol))].flatMap((protocol) => {
    const [included, excluded] = [wanted, except].map((ranges) =>
      ranges.filter((range) => range.protocol === protocol).map(({ low, high }) => within(low, high)),
    );
    const isWanted = (port: number): boolean =>
      included.some((range) => range.answer(port)) && !excluded.some((range) => range.answer(port));
    if (protocol === "icmp") return isWanted(0) ? { protocol, port: undefined, covers: [] } : [];
    const dividers = [
      ...included,
      ...excluded,
      ...deployments.flatMap((deployment) => dividersOf(deployment, protocol)),
    ];
    return classesOf(dividers, isWanted).map((covers): Omit<Probe, "ipVersion"> => ({
      protocol,
      port: covers[0][0],
      covers,
    }));
  });
  return versions.flatMap((ipVersion) => classes.map((each) => ({ ...each, ipVersion })));
}

function within(low: number, high: number): Divider {
  return { cuts: [low, high + 1], answer: (port) => low <= port && port <= high };
}

function classesOf(dividers: readonly Divider[], isWanted: (port: number) => boolean): Interval[][] {
  const cuts = [...new Set(dividers.flatMap((divider) => [...divider.cuts]))].sort((a, b) => a - b);
  const classes = new Map<string, Interval[]>();
  cuts.forEach((low, index) => {
    if (!isWanted(low)) return;
    const signature = dividers.map((divider) => divider.answer(low)).join();
    const intervals = classes.get(signature) ?? [];
    const start = intervals.at(-1)?.[1] === low - 1 ? intervals.pop()?.[0] : undefined;
    intervals.push([start ?? low, cuts[index + 1] - 1]);
    classes.set(signature, intervals);
  });
  return [...classes.values()];
}

function dividersOf({ scenario, network }: Deployment, protocol: Transport): Divider[] {
  const { nb, sb } = network;
  const rules = scenario.usesNorthd
    ? [...nb.rows("ACL"), ...nb.rows("Logical_Router_Policy")]
    : sb.rows("Logical_Flow");
  const matches = new Set(rules.map(({ match }) => match).filter((match) => match.includes(`${protocol}.`)));
  const scope: MatchScope = {
    ...EMPTY_SCOPE,
    portGroup: () => [],
    addressSet: (name) => sb.find("Address_Set", "name", name)?.addresses.slice(),
  };
  const balanced = nb
    .rows("Load_Balancer")
    .filter((row) => (row.protocol ?? "tcp") === protocol)
    .flatMap(({ vips }) => [...vips.keys()].flatMap((vip) => Number(readEndpoint(vip)?.port) || []));
  const served = [...scenario.guests.values(), ...scenario.hosts].flatMap(({ listen = [] }) =>
    listen.flatMap((service) => (service.protocol === protocol ? service.port : [])),
  );
  // A reply has the server's port as its source.
  const ends = protocol === "tcp" ? [fields.tcp_dst, fields.tcp_src] : [fields.udp_dst, fields.udp_src];
  const formulas = [...matches].map((match) => formulaOf(match, scope));
  return [
    ...[...new Set([...balanced, ...served])].map((port) => within(port, port)),
    ...ends.flatMap((field) => formulas.flatMap((formula) => byFormula(formula, field))),
  ];
}

/** A rule that OVN skips divides nothing. */
function formulaOf(match: string, scope: MatchScope): Formula {
  try {
    return annotate(parseMatch(match).expression, scope);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function testsIn(formula: Formula): Test[] {
  if (typeof formula === "boolean") return [];
  return formula.kind === "test" ? [formula] : formula.operands.flatMap(testsIn);
}

/** Two ports are alike to a rule if they leave the same of its other terms to be decided. */
function byFormula(whole: Formula, field: Field): Divider[] {
  const tests = testsIn(whole).filter((test) => test.field === field);
  const patterns = new Map(
    tests.map((test) => [
      test,
      test.options
        .map((option) => option.get(field))
        .map((bits) => [Number(bits?.value ?? 0), Number(bits?.mask ?? 0)]),
    ]),
  );
  const remainder = (formula: Formula, port: number): string | boolean => {
    if (typeof formula === "boolean") return formula;
    if (formula.kind === "test") return patterns.get(formula)?.some(([value, mask]) => (port & mask) === value) ?? "?";
    const parts = formula.operands.map((operand) => remainder(operand, port));
    const decisive = formula.kind === "or";
    if (parts.includes(decisive)) return decisive;
    return parts.every((part) => part === !decisive) ? !decisive : `(${parts.join()})`;
  };
  const cuts = [...patterns.values()].flat().flatMap(([value, mask]) => {
    const size = mask & -mask;
    if (size === 0) return [];
    // A mask that is not a prefix matches many separate runs of ports.
    return (mask | (size - 1)) === HIGHEST_PORT
      ? [value, value + size]
      : Array.from({ length: (HIGHEST_PORT + 1) / size }, (_, run) => run * size);
  });
  return tests.length === 0 ? [] : [{ cuts, answer: (port) => remainder(whole, port) }];
}
