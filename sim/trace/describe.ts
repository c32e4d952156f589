import { type DecodedFrame, decodeFrame } from "../../datapath/packet/codec.ts";
import { describeDecoded } from "../../datapath/packet/describe.ts";
import { decodeDhcp, DhcpOption, dhcpOption, DhcpType } from "../../datapath/packet/dhcp.ts";
import { decodeDhcpv6, Dhcpv6Type } from "../../datapath/packet/dhcpv6.ts";

const DHCP_PORTS = [67, 68];
const DHCPV6_PORTS = [546, 547];

/** A frame in one line. A lease takes four UDP packets that look alike, so those are named by their message. */
export function describePacket(frame: Uint8Array): string {
  const decoded = decodeFrame(frame);
  const message = messageOf(decoded);
  const text = describeDecoded(decoded, frame.length);
  return message ? text.replace("UDP", message) : text;
}

function messageOf({ udp, payload }: DecodedFrame): string | undefined {
  if (udp && DHCPV6_PORTS.includes(udp.dst)) return named("DHCPv6", Dhcpv6Type, decodeDhcpv6(payload)?.type);
  const message = udp && DHCP_PORTS.includes(udp.dst) ? decodeDhcp(payload) : undefined;
  return message && named("DHCP", DhcpType, dhcpOption(message, DhcpOption.messageType)?.[0]);
}

function named(
  protocol: string,
  types: Readonly<Record<string, number>>,
  type: number | undefined,
): string | undefined {
  const name = Object.keys(types).find((key) => types[key] === type);
  return name && `${protocol} ${name}`;
}
