import type { Warn } from "../../datapath/base/errors.ts";
import type { Counter } from "../../datapath/bridge/counter.ts";
import { MAX_MIRRORS, type Mirror } from "../../datapath/bridge/mirrors.ts";
import type {
  Bridge as BridgeRow,
  Mirror as MirrorRow,
  Port as PortRow,
} from "../../topology/ovsdb/schemas/vswitch.ts";
import { warnerFor } from "./settings.ts";

/** The bridge's mirrors that can work. */
export function mirrorsOf(bridge: BridgeRow, counterOf: (row: MirrorRow) => Counter, warn: Warn): Mirror[] {
  const own = new Set(bridge.mirrors.length > 0 ? bridge.ports : []);
  const mirrors = bridge.mirrors.flatMap((row): Mirror[] => {
    const { name, select_all, select_src_port, select_dst_port, output_port, output_vlan, snaplen } = row;
    const complain = (message: string, hint?: string): void => warnerFor(row, warn)({ message, hint });
    const namesOf = (ports: readonly PortRow[]): string[] =>
      ports.flatMap((port) => {
        if (own.has(port)) return port.interfaces.map((iface) => iface.name).sort();
        complain(`port ${port.name} has no effect, because it is not on ${bridge.name}`);
        return [];
      });
    const output = output_port ? namesOf([output_port]) : output_vlan;
    if (output_port && output_vlan) complain("output_vlan has no effect beside output_port");
    if (output === undefined) complain("it has no effect", "Set output_port or output_vlan.");
    if (!select_all && select_src_port.length + select_dst_port.length === 0) {
      complain("it selects no port", "Set select_all=true, select_src_port or select_dst_port.");
    }
    if (output === undefined || (output_port && !own.has(output_port))) return [];
    const [sources, destinations] = [select_src_port, select_dst_port].map((ports) =>
      select_all ? ("all" as const) : new Set(namesOf(ports)),
    );
    return [{ name, sources, destinations, vlans: [...row.select_vlan], output, snaplen, counter: counterOf(row) }];
  });
  if (mirrors.length > MAX_MIRRORS)
    warnerFor(bridge, warn)({ message: `only its first ${MAX_MIRRORS} mirrors have effect` });
  return mirrors.slice(0, MAX_MIRRORS);
}
