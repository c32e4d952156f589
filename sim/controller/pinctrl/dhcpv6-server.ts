/** Turns a DHCPv6 request into its reply. */
import { concatBytes, read32 } from "../../../datapath/packet/bytes.ts";
import type { DhcpOptionValue } from "../../../datapath/packet/dhcp.ts";
import {
  decodeDhcpv6,
  Dhcpv6Option,
  Dhcpv6Type,
  encodeDhcpv6,
  encodeDhcpv6Option,
} from "../../../datapath/packet/dhcpv6.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import type { Dhcpv6Request } from "../../lflow/requests.ts";
import type { Outcome } from "./outcome.ts";

/** OVN 23.03 does not answer a renew, rebind or release. Its leases never end. */
const ANSWERED: readonly number[] = [
  Dhcpv6Type.solicit,
  Dhcpv6Type.request,
  Dhcpv6Type.confirm,
  Dhcpv6Type.decline,
  Dhcpv6Type.informationRequest,
];

const ETHERNET_DUID = [0, 3, 0, 1];
const TWO_ENDLESS_TIMES = new Uint8Array(8).fill(0xff);

function wireOptions({ code, data }: DhcpOptionValue, association: Uint8Array | undefined): DhcpOptionValue[] {
  switch (code) {
    case Dhcpv6Option.serverId:
      return [{ code, data: concatBytes([ETHERNET_DUID, data]) }];
    case Dhcpv6Option.iaAddress: {
      if (!association) return [];
      const address = encodeDhcpv6Option({ code, data: concatBytes([data, TWO_ENDLESS_TIMES]) });
      return [{ code: Dhcpv6Option.iaNa, data: concatBytes([association, TWO_ENDLESS_TIMES, address]) }];
    }
    case Dhcpv6Option.domainSearch:
      // OVN writes the whole name as one label, dots included.
      return [{ code, data: concatBytes([[data.length], data, [0]]) }];
    default:
      return [{ code, data }];
  }
}

export function answerDhcpv6({ eth, ip, udp, payload }: DecodedFrame, request: Dhcpv6Request): Outcome {
  const message = decodeDhcpv6(payload);
  if (!eth || ip?.src.version !== 6 || !udp || !message) return { refusal: "it is not a DHCPv6 message" };
  if (!ANSWERED.includes(message.type)) return { refusal: `OVN does not answer DHCPv6 type ${message.type}` };
  const client = message.options.findLast(({ code }) => code === Dhcpv6Option.clientId);
  if (!client) return { refusal: "it has no client identifier" };
  const iaNa = message.options.findLast(({ code }) => code === Dhcpv6Option.iaNa)?.data;
  const association = iaNa && iaNa.length >= 4 && read32(iaNa, 0) !== 0 ? iaNa.subarray(0, 4) : undefined;
  if (!association && message.type !== Dhcpv6Type.informationRequest) {
    return { refusal: "it has no IA_NA option, or one whose identifier is 0" };
  }
  if (request.options.some(({ code, data }) => code === Dhcpv6Option.iaAddress && data.length !== 16)) {
    return { refusal: "ia_addr is not a single address" };
  }
  const isSolicit = message.type === Dhcpv6Type.solicit;
  const reply = encodeDhcpv6({
    type: isSolicit ? Dhcpv6Type.advertise : Dhcpv6Type.reply,
    transaction: message.transaction,
    options: [client, ...request.options.flatMap((option) => wireOptions(option, association))],
  });
  const name = isSolicit ? "a DHCPv6 advertisement" : "a DHCPv6 reply";
  return { name, layers: { eth, ip, udp: { src: udp.src, dst: udp.dst }, payload: reply } };
}
