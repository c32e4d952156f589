import { formatIp, linkLocal, multicastMac } from "../../datapath/packet/address.ts";
import { concatBytes, macBytes, readIp } from "../../datapath/packet/bytes.ts";
import type { DhcpOptionValue } from "../../datapath/packet/dhcp.ts";
import { decodeDhcpv6, Dhcpv6Option, Dhcpv6Type, encodeDhcpv6 } from "../../datapath/packet/dhcpv6.ts";
import { DHCPV6_OPTIONS } from "../lflow/dhcp-options.ts";
import { describeOptions } from "./dhcp-values.ts";
import type { Lease, LeaseClient } from "./lease.ts";
import type { Incoming, Stack } from "./socket.ts";

const PORTS = { src: 546, dst: 547 } as const;
const ALL_SERVERS = { version: 6, value: (0xff02n << 112n) | 0x1_0002n } as const;
const LINK_LAYER_DUID = [0, 3, 0, 1];

/** An identity association's ID and its two timers, which its own options follow. */
const ASSOCIATION = [0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0];

/** Solicits, takes the first advertisement, and asks for it. */
export class Dhcpv6Client implements LeaseClient {
  lease: Lease | undefined;
  private readonly stack: Stack;
  private transaction = 0;
  private hasRequested = false;

  constructor(stack: Stack) {
    this.stack = stack;
  }

  start(): void {
    this.send(Dhcpv6Type.solicit, [{ code: Dhcpv6Option.iaNa, data: Uint8Array.from(ASSOCIATION) }]);
  }

  receive({ udp, payload }: Incoming): boolean {
    const message = udp?.dst === PORTS.src ? decodeDhcpv6(payload) : undefined;
    if (message?.transaction !== this.transaction) return false;
    if (message.type === Dhcpv6Type.reply) this.lease ??= leaseOf(message.options);
    if (message.type === Dhcpv6Type.advertise && !this.hasRequested) {
      this.hasRequested = true;
      const offered = message.options.filter(
        ({ code }) => code === Dhcpv6Option.serverId || code === Dhcpv6Option.iaNa,
      );
      const hasAddress = offered.some(({ code }) => code === Dhcpv6Option.iaNa);
      this.send(hasAddress ? Dhcpv6Type.request : Dhcpv6Type.informationRequest, offered);
    }
    return true;
  }

  private send(type: number, more: readonly DhcpOptionValue[]): void {
    const { mac } = this.stack.config;
    this.transaction = this.stack.random.below(1 << 24);
    const options = [{ code: Dhcpv6Option.clientId, data: concatBytes([LINK_LAYER_DUID, macBytes(mac)]) }, ...more];
    const payload = encodeDhcpv6({ type, transaction: this.transaction, options });
    const ip = { src: linkLocal(mac), dst: ALL_SERVERS };
    this.stack.sendTo(multicastMac(ALL_SERVERS), { ip, udp: PORTS, payload }, "request");
  }
}

function leaseOf(options: readonly DhcpOptionValue[]): Lease {
  const association = options.find(({ code }) => code === Dhcpv6Option.iaNa)?.data;
  // Options nest in the same form as they follow a message's four-byte header.
  const inner = association && decodeDhcpv6(association.subarray(ASSOCIATION.length - 4))?.options;
  const given = inner?.find(({ code }) => code === Dhcpv6Option.iaAddress);
  const details = describeOptions(options, DHCPV6_OPTIONS);
  if (!given) return { details: new Map(details) };
  const address = { ...readIp(given.data, 0, 6), length: 128 };
  return { address, details: new Map([["address", formatIp(address)], ...details]) };
}
