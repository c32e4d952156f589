/** Turns a DHCP request into its reply. The flows that follow set the remaining addresses and ports. */
import { formatIp, formatMac } from "../../../datapath/packet/address.ts";
import { concatBytes, readBig } from "../../../datapath/packet/bytes.ts";
import {
  decodeDhcp,
  DHCP_BROADCAST,
  type DhcpMessage,
  DhcpOp,
  DhcpOption,
  dhcpOption,
  type DhcpOptionValue,
  DhcpType,
  encodeDhcp,
} from "../../../datapath/packet/dhcp.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import { PseudoOption } from "../../lflow/dhcp-options.ts";
import type { DhcpRequest } from "../../lflow/requests.ts";
import type { Outcome } from "./outcome.ts";

/** What a client that already has an address is not told. */
const LEASE_OPTIONS: readonly number[] = [
  DhcpOption.netmask,
  DhcpOption.leaseTime,
  DhcpOption.renewalTime,
  DhcpOption.rebindingTime,
];

/** OVN puts four zero bytes on each side of the end option. */
const PADDING = new Uint8Array(4);
const PAD: DhcpOptionValue = { code: DhcpOption.pad, data: new Uint8Array(0) };

type ReplyType = "offer" | "ack" | "nak";

function replyType(message: DhcpMessage, type: number | undefined, offer: bigint): ReplyType | undefined {
  if (type === DhcpType.discover) return "offer";
  if (type === DhcpType.inform) return "ack";
  if (type !== DhcpType.request) return undefined;
  const requested = dhcpOption(message, DhcpOption.requestedIp);
  return (requested?.length === 4 ? readBig(requested, 0, 4) : message.ciaddr) === offer ? "ack" : "nak";
}

/** Given two boot files, iPXE gets the main one. Other firmware gets the alternative, which is how it loads iPXE. */
function withOneBootFile(options: readonly DhcpOptionValue[], message: DhcpMessage): readonly DhcpOptionValue[] {
  const alternative = options.find(({ code }) => code === PseudoOption.alternativeBootFile);
  if (!alternative) return options;
  const main = options.find(({ code }) => code === DhcpOption.bootFile);
  const { data } = main && dhcpOption(message, DhcpOption.etherboot) ? main : alternative;
  return [
    { code: DhcpOption.bootFile, data },
    ...options.filter((option) => option !== main && option !== alternative),
  ];
}

function replyTo(message: DhcpMessage, type: ReplyType, isInform: boolean, request: DhcpRequest): DhcpMessage {
  const reply = (yiaddr: bigint, siaddr: bigint, options: readonly DhcpOptionValue[]): DhcpMessage => {
    const typeOption = { code: DhcpOption.messageType, data: Uint8Array.of(DhcpType[type]) };
    return { ...message, op: DhcpOp.reply, yiaddr, siaddr, options: [typeOption, ...options, PAD, PAD, PAD, PAD] };
  };
  if (type === "nak") return reply(0n, 0n, []);
  const options = withOneBootFile(request.options, message);
  if (isInform) {
    const settings = options.filter(({ code }) => !LEASE_OPTIONS.includes(code));
    return reply(0n, message.siaddr, settings);
  }
  const nextServer = options.find(({ code }) => code === PseudoOption.nextServer);
  return reply(request.offer, nextServer ? readBig(nextServer.data, 0, 4) : message.siaddr, options);
}

export function answerDhcp({ eth, ip, udp, payload }: DecodedFrame, request: DhcpRequest): Outcome {
  const message = decodeDhcp(payload);
  if (!eth || ip?.src.version !== 4 || !udp || message?.op !== DhcpOp.request) {
    return { refusal: "it is not a DHCP request" };
  }
  const asked = dhcpOption(message, DhcpOption.messageType)?.[0];
  const type = replyType(message, asked, request.offer);
  if (!type) return { refusal: "it is not a DHCP discover, request or inform" };
  const reply = encodeDhcp(replyTo(message, type, asked === DhcpType.inform, request));
  const dst = { version: 4, value: message.flags & DHCP_BROADCAST ? 0xffff_ffffn : request.offer } as const;
  const offer = formatIp({ version: 4, value: request.offer });
  return {
    name: `a DHCP${type.toUpperCase()} for ${formatMac(message.chaddr)}, whose address is ${offer}`,
    layers: { eth, ip: { ...ip, dst }, udp: { ...udp, noChecksum: true }, payload: concatBytes([reply, PADDING]) },
  };
}
