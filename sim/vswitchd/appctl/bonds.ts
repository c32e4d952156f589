/** Bonds and LACP. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Bond, Member } from "../../../datapath/bond/bond.ts";
import type { Lacp, LacpMember } from "../../../datapath/bond/lacp.ts";
import { LacpState, type Party } from "../../../datapath/bond/lacpdu.ts";
import { portMac } from "../../../datapath/bridge/port-mac.ts";
import { formatMac } from "../../../datapath/packet/address.ts";
import type { Vswitchd } from "../vswitchd.ts";
import { type AppctlCommands, chosen, heading, present } from "./command.ts";

function bondsNamed({ aggregates }: Vswitchd, name: string | undefined): Bond[] {
  const bonds = present([...aggregates].map(([row, { bond }]) => [row.name, bond]));
  return chosen(bonds, "bond", name).map(([, bond]) => bond);
}

function showBond(bond: Bond): string[] {
  const { name, config, balancer, lacpStatus, active, members, bridge } = bond;
  bridge.switch.settleCounters();
  return [
    heading(name),
    `bond_mode: ${config.mode}`,
    `bond-hash-basis: ${config.hashBasis}`,
    `updelay: ${config.upDelay} ms`,
    `downdelay: ${config.downDelay} ms`,
    ...(balancer.due === undefined ? [] : [`next rebalance: ${Math.round(balancer.due - bridge.switch.clock.now)} ms`]),
    `lacp_status: ${lacpStatus}`,
    `lacp_fallback_ab: ${config.fallsBack}`,
    `active-backup primary: ${config.primary ?? "<none>"}`,
    `active member mac: ${formatMac(active ? portMac(active.port) : 0n)}(${active?.port.name ?? "none"})`,
    ...members.flatMap((member) => showMember(bond, member)),
    "",
  ];
}

function showMember({ active, balancer, bridge }: Bond, member: Member): string[] {
  const { port, enabled, delay } = member;
  const left = delay && Math.round(delay.due - bridge.switch.clock.now);
  const buckets = [...balancer.buckets].filter(([, bucket]) => enabled && bucket.member === member);
  return [
    "",
    `member ${port.name}: ${enabled ? "enabled" : "disabled"}`,
    ...(member === active ? ["  active member"] : []),
    ...(delay ? [`  ${enabled ? "downdelay" : "updelay"} expires in ${left} ms`] : []),
    `  may_enable: ${port.live}`,
    ...buckets
      .sort(([a], [b]) => a - b)
      .map(([hash, { traffic }]) => `  hash ${hash}: ${Math.floor(traffic.bytes / 1024)} kB load`),
  ];
}

function showLacp(name: string, lacp: Lacp): string[] {
  const { config, status, members } = lacp;
  return [
    heading(name),
    `  status: ${config.isActive ? "active" : "passive"}${status === "negotiated" ? " negotiated" : ""}`,
    `  sys_id: ${formatMac(config.system)}`,
    `  sys_priority: ${config.systemPriority}`,
    `  aggregation key: ${members[0].config.key}`,
    `  lacp_time: ${config.isFast ? "fast" : "slow"}`,
    ...members.flatMap((member) => showLacpMember(lacp, member)),
  ];
}

function showLacpMember(lacp: Lacp, member: LacpMember): string[] {
  const { config, status, isAttached, partner } = member;
  return [
    "",
    `member: ${config.port.name}: ${status} ${isAttached ? "attached" : "detached"}`,
    `  port_id: ${config.id}`,
    `  port_priority: ${config.priority}`,
    `  may_enable: ${lacp.mayEnable(member)}`,
    ...showParty("actor", lacp.actorOf(member)),
    ...showParty("partner", partner),
  ];
}

function showParty(role: string, { system, systemPriority, port, portPriority, key, state }: Party): string[] {
  const flags = Object.entries(LacpState).flatMap(([name, bit]) => (state & bit ? ` ${name}` : []));
  const facts = [`sys_id: ${formatMac(system)}`, `sys_priority: ${systemPriority}`, `port_id: ${port}`];
  facts.push(`port_priority: ${portPriority}`, `key: ${key}`, `state:${flags.join("")}`);
  return ["", ...facts.map((fact) => `  ${role} ${fact}`)];
}

export const bondCommands: AppctlCommands = {
  "bond/show": { usage: "[PORT]", run: (vswitchd, [name]) => bondsNamed(vswitchd, name).flatMap(showBond) },
  "bond/set-active-member": {
    usage: "PORT MEMBER",
    run(vswitchd, [name, memberName]) {
      const [bond] = bondsNamed(vswitchd, name);
      const [[, member]] = chosen(new Map(bond.members.map((each) => [each.port.name, each])), "member", memberName);
      if (!member.enabled) throw new InputError(`${memberName} is disabled, so it cannot be the active member`);
      bond.activate(member);
      return ["done"];
    },
  },
  "lacp/show": {
    usage: "[PORT]",
    run({ aggregates }, [name]) {
      const ports = present([...aggregates].map(([row, { lacp }]) => [row.name, lacp]));
      return chosen(ports, "port with LACP", name).flatMap(([own, lacp]) => showLacp(own, lacp));
    },
  },
};
