import { didYouMean } from "../../../datapath/base/suggest.ts";
import { parseMatch } from "../../lflow/match/parse.ts";
import { isSoundMember } from "../../lflow/syntax/members.ts";
import { hostsOf } from "../../northd/model/switch.ts";
import { listed } from "../lists.ts";
import { NO_PACKETS, type PacketSet } from "../sets/packet-sets.ts";
import type { Entry } from "./rule-order.ts";
import type { Rule, RuleTable } from "./rules.ts";
import type { Survey } from "./survey.ts";

/** A group's ACL that says nothing of whose traffic it means. */
export function checkGroupScope(survey: Survey, { row, owner, title, tables }: Rule): void {
  if (owner._table !== "Port_Group") return;
  const { addressSets, portGroups, ports } = parseMatch(row.match).names;
  if (portGroups.length + ports.length > 0 || addressSets.some(({ name }) => name.startsWith(`${owner.name}_ip`)))
    return;
  const members = new Set<unknown>(owner.ports);
  const others = tables.flatMap(({ datapath }) =>
    datapath.row.ports
      .filter((port) => "type" in port && port.type === "" && !members.has(port))
      .map(({ name }) => name),
  );
  // A group that holds no VIF is the usual way to share ACLs among whole switches.
  if (others.length === 0 || !owner.ports.some(({ type }) => type === "")) return;
  const message = `${title} also applies to ${listed(others)}, outside the group`;
  survey.report("acl-beyond-group", row, message, `Start the match with ${tables[0].portField} == @${owner.name} &&.`);
}

export function checkLogMeter(survey: Survey, { row, title }: Rule): void {
  const { nb } = survey;
  if (row._table !== "ACL" || !row.log || !row.meter || nb.find("Meter", "name", row.meter)) return;
  const fix =
    didYouMean(
      row.meter,
      nb.rows("Meter").map(({ name }) => name),
    ) ?? "Create it with meter-add.";
  survey.report("acl-unknown-meter", row, `${title} logs through meter ${row.meter}, which does not exist`, fix);
}

/** A catch-all drop that takes a port's ARP too, though another ACL lets some of its IPv4 through. */
export function checkArp(
  survey: Survey,
  { datapath, portField, arriving }: RuleTable,
  entries: readonly Entry[],
): void {
  const { space } = survey;
  const { sets } = space;
  // With tiers, one table does not have the last word.
  if (datapath.row._table !== "Logical_Switch" || survey.hasTiers) return;
  const [arp, ip4] = [space.predicate("arp"), space.predicate("ip4")];
  const isAllow = ({ rule }: Entry): boolean => rule.effect.startsWith("allow");
  const drops = entries.filter(
    (entry) =>
      entry.rule.row._table === "ACL" &&
      !isAllow(entry) &&
      sets.overlap(entry.reaching, arp) &&
      sets.overlap(entry.packets, ip4),
  );
  if (drops.length === 0) return;
  const allowed = sets.union(entries.filter(isAllow).map(({ reaching }) => reaching));
  const vifs = datapath.row.ports.filter(
    (port) => port.type === "" && hostsOf(port).some(({ ips }) => ips.some(({ version }) => version === 4)),
  );
  const at = (port: { name: string }, packets: PacketSet): PacketSet =>
    sets.and(space.atPorts(portField, [port]), packets);
  const stranded = vifs.filter((port) => sets.overlap(at(port, ip4), allowed) && !sets.overlap(at(port, arp), allowed));
  for (const { rule, packets } of drops) {
    const victims = stranded.filter((port) => sets.minus(at(port, sets.and(arriving, arp)), packets) === NO_PACKETS);
    if (victims.length === 0) continue;
    const message = `${rule.title} also stops ARP ${portField === "inport" ? "from" : "to"} ${listed(victims.map(({ name }) => name))}`;
    survey.report("acl-drops-arp", rule.row, message, "Add && ip to its match, or allow arp at a higher priority.");
  }
}

export function checkAddressSets(survey: Survey): void {
  for (const row of survey.nb.rows("Address_Set")) {
    const bad = row.addresses.filter((member) => !isSoundMember(member)).map((member) => JSON.stringify(member));
    if (bad.length === 0) continue;
    const message = `address set ${row.name} holds ${listed(bad)}, which OVN cannot read`;
    survey.report("address-set-member", row, message, "Give each member as one address, network or MAC.");
  }
}
