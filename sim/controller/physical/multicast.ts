/** Output to a multicast group: one copy for each other chassis that has a member, and one for each member here. */
import type { Action } from "../../../datapath/openflow/action.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import type {
  Chassis,
  DatapathBinding,
  MulticastGroup,
  PortBinding,
} from "../../../topology/ovsdb/schemas/southbound.ts";
import { type ChassisView, mappedLocalnet } from "../chassis-view.ts";
import { isL3Gateway } from "../southbound-index.ts";
import { isVtep } from "../tunnel-ports.ts";
import { sendThrough, tunnelsTo } from "./remote-output.ts";
import { type FlowWriter, loadPortZone, resubmit, setRegister } from "./writer.ts";

interface Members {
  /** Ports that every chassis has. The sender's chassis serves them, or each would get a copy from every chassis. */
  readonly everywhere: PortBinding[];
  readonly local: PortBinding[];
  readonly remote: Set<Chassis>;
}

function localMember(view: ChassisView, port: PortBinding): PortBinding | undefined {
  const { attached, claimed } = view.bindings;
  if (view.patches.has(port)) return port;
  if (!claimed.has(port)) return undefined;
  if (port.type === "chassisredirect") return view.index.port(port.options.get("distributed-port"));
  return attached.has(port) || isL3Gateway(port) ? port : undefined;
}

function membersOf(view: ChassisView, datapath: DatapathBinding, group: MulticastGroup): Members {
  const members: Members = { everywhere: [], local: [], remote: new Set() };
  const isBridged = mappedLocalnet(view, datapath) !== undefined;
  for (const port of group.ports.toSorted((a, b) => a.tunnel_key - b.tunnel_key)) {
    if (port.datapath !== datapath) continue;
    const local = localMember(view, port);
    if (port.type === "patch" || port.type === "localport") members.everywhere.push(port);
    else if (local) members.local.push(local);
    else if (!isBridged || port.type === "remote") {
      for (const chassis of [port.chassis, ...port.additional_chassis]) if (chassis) members.remote.add(chassis);
    }
  }
  return members;
}

function copyTo({ layout }: FlowWriter, port: PortBinding): Action[] {
  return [setRegister("outport", port.tunnel_key), resubmit(layout.checkLoopback)];
}

export function toRemoteMembers(flows: FlowWriter, group: MulticastGroup, datapath: DatapathBinding): void {
  const { view, layout } = flows;
  const { everywhere, local, remote } = membersOf(view, datapath, group);
  const tunnels = tunnelsTo(view, remote).sort((a, b) => Number(isVtep(a.remote)) - Number(isVtep(b.remote)));
  if (everywhere.length + tunnels.length === 0) return;
  const actions = [
    ...everywhere.flatMap((port) => copyTo(flows, port)),
    setRegister("outport", group.tunnel_key),
    ...sendThrough(tunnels, datapath, group.tunnel_key),
    ...(local.length > 0 ? [resubmit(layout.localOutput)] : []),
  ];
  flows.add(100, Match.all, actions, `to ${group.name} everywhere`, group);
}

export function toLocalMembers(flows: FlowWriter, group: MulticastGroup, datapath: DatapathBinding): void {
  const { local } = membersOf(flows.view, datapath, group);
  if (local.length === 0) return;
  const actions = local.flatMap((port) => [...loadPortZone(flows.view, port), ...copyTo(flows, port)]);
  flows.add(100, Match.all, [...actions, setRegister("outport", group.tunnel_key)], `to ${group.name} here`, group);
}
