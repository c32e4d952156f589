/** Who can be asked about: guests, and the addresses that stand in front of them. */
import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { formatIp, type IpVersion, parseIp } from "../../../datapath/packet/address.ts";
import type { Text } from "../../../topology/scenario/scenario.ts";
import type { StepContext } from "../../lab/steps/context.ts";
import { readEndpoint } from "../../northd/model/load-balancer.ts";
import { datapathKind, datapathName } from "../../trace/names.ts";

export interface Party {
  /** A guest's name, or an address. */
  readonly name: string;
  /** Its first address of each version. */
  readonly addresses: ReadonlyMap<IpVersion, string>;
}

interface Selection {
  readonly parties: readonly Party[];
  /** Ports that are not plugged in, or have no IP address. */
  readonly leftOut: readonly string[];
}

const SWITCH_PREFIX = "switch:";

function guestNamed({ guests, network }: StepContext, name: string): Party | undefined {
  const config = guests.find(name)?.config;
  if (!config || config.addresses.length === 0 || !network.endpoints.has(config.endpoint)) return undefined;
  return { name, addresses: new Map(config.addresses.toReversed().map((ip) => [ip.version, formatIp(ip)])) };
}

function addressNamed(text: string): Party | undefined {
  const ip = parseIp(text);
  return ip && { name: formatIp(ip), addresses: new Map([[ip.version, formatIp(ip)]]) };
}

function guestNames({ network }: StepContext): string[] {
  const vifs = network.sb.rows("Port_Binding").filter(({ type }) => type === "");
  return [...vifs.map(({ logical_port }) => logical_port), ...network.endpoints.keys()];
}

/** VIPs and floating addresses. */
function frontAddresses({ network: { nb, sb } }: StepContext): string[] {
  const balancers = [...nb.rows("Load_Balancer"), ...sb.rows("Load_Balancer")];
  return [
    ...balancers.flatMap(({ vips }) => [...vips.keys()].flatMap((vip) => readEndpoint(vip)?.ip.text ?? [])),
    ...nb.rows("NAT").flatMap(({ type, external_ip }) => (type === "snat" ? [] : external_ip)),
  ];
}

function groupMembers({ network: { nb, sb } }: StepContext, name: string): string[] | undefined {
  const own = nb.find("Port_Group", "name", name);
  if (own) return own.ports.filter(({ type }) => type === "").map((port) => port.name);
  // In the southbound database, a group is split by datapath.
  const parts = sb.rows("Port_Group").filter((row) => row.name === name || row.name.replace(/^\d+_/, "") === name);
  return parts.length === 0 ? undefined : parts.flatMap(({ ports }) => ports);
}

function switchMembers({ network: { sb } }: StepContext, name: string): string[] | undefined {
  const datapath = sb
    .rows("Datapath_Binding")
    .find((row) => datapathKind(row) === "switch" && datapathName(row) === name);
  return (
    datapath &&
    sb.referrers(datapath, "Port_Binding", "datapath").flatMap((port) => (port.type === "" ? port.logical_port : []))
  );
}

/** The names that a selector stands for, or nothing if the network has no such thing. */
function membersOf(context: StepContext, { text, source }: Text, isTarget: boolean): string[] | undefined {
  if (context.network.endpoints.has(text) || context.directory.binding(text)) return [text];
  if (text.startsWith("@")) return groupMembers(context, text.slice(1));
  if (text.startsWith(SWITCH_PREFIX)) return switchMembers(context, text.slice(SWITCH_PREFIX.length));
  const [group, ports] = [groupMembers(context, text), switchMembers(context, text)];
  if (group && ports && group.toSorted().join("\n") !== ports.toSorted().join("\n")) {
    throw new InputError(`${JSON.stringify(text)} is both a port group and a switch`, {
      hint: `Write "@${text}" or "${SWITCH_PREFIX}${text}".`,
      source,
    });
  }
  return group ?? ports ?? (isTarget && parseIp(text) ? [text] : undefined);
}

/** Throws unless each selector means something in at least one of the networks. */
export function checkSelectors(contexts: readonly StepContext[], selectors: readonly Text[], isTarget: boolean): void {
  const unknown = selectors.find((selector) => contexts.every((context) => !membersOf(context, selector, isTarget)));
  if (!unknown) return;
  const known = contexts.flatMap((context) => {
    const { nb } = context.network;
    const groups = nb.rows("Port_Group").flatMap(({ name }) => [name, `@${name}`]);
    return [...guestNames(context), ...groups, ...nb.rows("Logical_Switch").map(({ name }) => name)];
  });
  const hint = parseIp(unknown.text) ? "Only a destination can be an address." : didYouMean(unknown.text, known);
  throw new InputError(`there is no port, host, port group or switch named ${JSON.stringify(unknown.text)}`, {
    hint,
    source: unknown.source,
  });
}

/** With no selectors, every guest, and as targets also every VIP and floating address. */
export function select(context: StepContext, selectors: readonly Text[], isTarget: boolean): Selection {
  const everybody = (): string[] => [...guestNames(context), ...(isTarget ? frontAddresses(context) : [])];
  const names =
    selectors.length === 0 ? everybody() : selectors.flatMap((each) => membersOf(context, each, isTarget) ?? []);
  const parties = new Map<string, Party>();
  const leftOut: string[] = [];
  for (const name of new Set(names)) {
    const party = guestNamed(context, name) ?? (isTarget ? addressNamed(name) : undefined);
    if (party) parties.set(party.name, party);
    else leftOut.push(name);
  }
  // A saved database keeps no order, so guests are sorted by name, and addresses come after them.
  const order = new Intl.Collator("en", { numeric: true });
  const rank = ({ name }: Party): number => (parseIp(name) ? 1 : 0);
  return {
    parties: [...parties.values()].sort((a, b) => rank(a) - rank(b) || order.compare(a.name, b.name)),
    leftOut: leftOut.sort(),
  };
}

/** The IP versions that some pair has in common. */
export function sharedVersions(
  sources: readonly Party[],
  targets: readonly Party[],
  only: IpVersion | undefined,
): IpVersion[] {
  const speaking = (parties: readonly Party[], version: IpVersion): Party[] =>
    parties.filter(({ addresses }) => addresses.has(version));
  return (only ? [only] : ([4, 6] as const)).filter((version) => {
    const others = speaking(targets, version);
    return speaking(sources, version).some((source) => others.some(({ name }) => name !== source.name));
  });
}
