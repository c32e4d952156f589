/** Southbound rows that the controller writes because of a packet. Each function returns a sentence for the trace. */
import { isMulticast } from "../../../datapath/bridge/normal/addresses.ts";
import { formatIp, formatMac, type IpAddress, type IpVersion } from "../../../datapath/packet/address.ts";
import type { Key } from "../../../datapath/packet/key.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { EventRequest } from "../../lflow/requests.ts";
import { addressArgument, destinationMac, findMacBinding, portOf, portWithKey, sourceMac } from "./context.ts";
import type { HeldPackets } from "./held-packets.ts";
import type { PinctrlHost } from "./host.ts";

const NO_PORT = "the controller learns nothing, because the packet's inport does not exist";

export function writeMacBinding({ sb, clock }: PinctrlHost, port: PortBinding, address: IpAddress, mac: bigint): void {
  const ip = formatIp(address);
  const values = { mac: formatMac(mac), timestamp: clock.now };
  const row = findMacBinding(sb, port, ip);
  if (!row) sb.insert("MAC_Binding", { ...values, ip, logical_port: port.logical_port, datapath: port.datapath });
  else if (row.mac !== values.mac) sb.update(row, values);
}

export function learnNeighbor(host: PinctrlHost, key: Key, version: IpVersion, held: HeldPackets): string {
  const port = portOf(host.sb, key, "inport");
  if (!port) return NO_PORT;
  const ip = addressArgument(key, version);
  const mac = sourceMac(key);
  const write = (): void => {
    if (!port._deleted) writeMacBinding(host, port, ip, mac);
  };
  // OVN puts off what it learns from a broadcast, so a router that asks has sent its packets on before it is known.
  if (isMulticast(Number(destinationMac(key))) && held.isAsking(formatMac(mac))) host.clock.after(0, write);
  else write();
  return `${port.logical_port} learns that ${formatIp(ip)} is at ${formatMac(mac)}`;
}

export function learnStation({ sb }: PinctrlHost, key: Key): string {
  const port = portOf(sb, key, "inport");
  if (!port) return NO_PORT;
  const values = { mac: formatMac(sourceMac(key)), dp_key: port.datapath.tunnel_key, port_key: port.tunnel_key };
  const row = sb.findAll("FDB", "mac", values.mac).find(({ dp_key }) => dp_key === values.dp_key);
  if (row) sb.update(row, values);
  else sb.insert("FDB", values);
  return `the switch learns that ${values.mac} is behind ${port.logical_port}`;
}

export function bindVirtualPort(host: PinctrlHost, key: Key, portKey: number): string {
  const parent = portOf(host.sb, key, "inport");
  const port = portWithKey(host.sb, key, portKey);
  if (!parent) return NO_PORT;
  if (port?.type !== "virtual") return "the controller binds nothing, because the port is not virtual";
  host.sb.update(port, { chassis: host.chassisRow(), virtual_parent: parent.logical_port });
  return `${parent.logical_port} now holds the virtual port ${port.logical_port}`;
}

/** An event is not repeated while its row is still there for someone to read. */
export function raiseEvent(host: PinctrlHost, { event, details }: EventRequest): string {
  const chassis = host.chassisRow();
  const earlier = host.sb.rows("Controller_Event").filter((row) => row.chassis === chassis);
  if (!earlier.some(({ event_info }) => [...details].every(([name, value]) => event_info.get(name) === value))) {
    const seq_num = (earlier.at(-1)?.seq_num ?? 0) + 1;
    host.sb.insert("Controller_Event", { event_type: event, event_info: details, chassis, seq_num });
  }
  return `the controller reports an ${event} event`;
}
