/** What NORMAL has learned. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import { formatPort } from "../../../datapath/openflow/names.ts";
import { formatIp, formatMac } from "../../../datapath/packet/address.ts";
import { type AppctlCommands, bridgesNamed } from "./command.ts";

function row(port: Port, vlan: number, what: string, seen: number): string {
  const age = Math.floor((port.bridge.switch.clock.now - seen) / 1000);
  return `${formatPort(port.ofport).padStart(5)}  ${String(vlan).padStart(4)}  ${what}  ${String(age).padStart(3)}`;
}

function showMacs({ macTable }: Bridge): string[] {
  const entries = macTable.entries().sort((a, b) => a.seen - b.seen);
  const rows = entries.map(({ port, vlan, mac, seen }) => row(port, vlan, formatMac(BigInt(mac)), seen));
  return [" port  VLAN  MAC                Age", ...rows];
}

function showGroups({ name, snooping }: Bridge): string[] {
  if (!snooping)
    throw new InputError(`multicast snooping is off on ${name}`, { hint: "Set mcast_snooping_enable=true." });
  const rows = snooping.audiences().flatMap(({ vlan, group, ports }) => {
    const what = group ? formatIp(group) : "querier";
    return [...ports].map(([port, seen]) => row(port, vlan, what.padEnd(16), seen));
  });
  return [" port  VLAN  GROUP                Age", ...rows];
}

export const learningCommands: AppctlCommands = {
  "fdb/show": { usage: "BRIDGE", run: (vswitchd, [name]) => bridgesNamed(vswitchd, name).flatMap(showMacs) },
  "mdb/show": { usage: "BRIDGE", run: (vswitchd, [name]) => bridgesNamed(vswitchd, name).flatMap(showGroups) },
  "fdb/flush": {
    usage: "[BRIDGE]",
    run(vswitchd, [name]) {
      for (const { macTable } of bridgesNamed(vswitchd, name)) macTable.flush();
      return ["table successfully flushed"];
    },
  },
  "mdb/flush": {
    usage: "[BRIDGE]",
    run(vswitchd, [name]) {
      for (const { snooping } of bridgesNamed(vswitchd, name)) snooping?.flush();
      return ["table successfully flushed"];
    },
  },
};
