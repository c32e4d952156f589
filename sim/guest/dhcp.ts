import type { DropReason } from "../../datapath/bridge/trace.ts";
import { BROADCAST_MAC, formatIp, prefixLength } from "../../datapath/packet/address.ts";
import { ipBytes, readIp } from "../../datapath/packet/bytes.ts";
import {
  decodeDhcp,
  type DhcpMessage,
  DhcpOp,
  DhcpOption,
  dhcpOption,
  type DhcpOptionValue,
  DhcpType,
  encodeDhcp,
} from "../../datapath/packet/dhcp.ts";
import { DHCP_OPTIONS } from "../lflow/dhcp-options.ts";
import { defaultRoute } from "./config.ts";
import { describeOptions, numberIn, routesIn } from "./dhcp-values.ts";
import type { Lease, LeaseClient } from "./lease.ts";
import type { Incoming, Stack } from "./socket.ts";

const PORTS = { src: 68, dst: 67 } as const;
const TO_EVERYONE = { src: { version: 4, value: 0n }, dst: { version: 4, value: 0xffff_ffffn } } as const;
const SMALLEST_MTU = 68;

/** Discovers, takes the first offer, and asks for it. */
export class DhcpClient implements LeaseClient {
  readonly hearsAnyAddress = true;
  lease: Lease | undefined;
  private readonly stack: Stack;
  private readonly xid: number;
  private hasRequested = false;

  constructor(stack: Stack) {
    this.stack = stack;
    this.xid = stack.random.uint32();
  }

  start(): void {
    this.send(DhcpType.discover, []);
  }

  receive({ udp, payload }: Incoming): boolean | DropReason {
    const message = udp?.dst === PORTS.src ? decodeDhcp(payload) : undefined;
    if (message?.op !== DhcpOp.reply || message.xid !== this.xid) return false;
    const type = dhcpOption(message, DhcpOption.messageType)?.[0];
    if (type === DhcpType.nak) return { code: "dhcp-refused", text: "the DHCP server refuses the address it offered" };
    if (type === DhcpType.ack) this.lease ??= leaseOf(message);
    if (type === DhcpType.offer && !this.hasRequested) {
      this.hasRequested = true;
      const address = { code: DhcpOption.requestedIp, data: ipBytes({ version: 4, value: message.yiaddr }) };
      this.send(DhcpType.request, [address, ...message.options.filter(({ code }) => code === DhcpOption.serverId)]);
    }
    return true;
  }

  private send(type: number, more: readonly DhcpOptionValue[]): void {
    const options = [{ code: DhcpOption.messageType, data: Uint8Array.of(type) }, ...more];
    const addresses = { ciaddr: 0n, yiaddr: 0n, siaddr: 0n, giaddr: 0n, chaddr: this.stack.config.mac };
    const payload = encodeDhcp({ op: DhcpOp.request, xid: this.xid, flags: 0, ...addresses, options });
    this.stack.sendTo(BROADCAST_MAC, { ip: TO_EVERYONE, udp: PORTS, payload }, "request");
  }
}

function leaseOf(ack: DhcpMessage): Lease {
  const [netmask, router, classless, mtu] = [
    DhcpOption.netmask,
    DhcpOption.router,
    DhcpOption.classlessRoutes,
    DhcpOption.mtu,
  ].map((code) => dhcpOption(ack, code));
  const length = (netmask && prefixLength(4, readIp(netmask, 0, 4).value)) ?? 32;
  const address = { version: 4, value: ack.yiaddr, length } as const;
  return {
    address,
    // A client that is given classless routes must ignore the router option.
    routes: classless ? routesIn(classless) : router ? [defaultRoute(readIp(router, 0, 4))] : [],
    mtu: mtu && Math.max(numberIn(mtu), SMALLEST_MTU),
    details: new Map([["address", formatIp(address)], ...describeOptions(ack.options, DHCP_OPTIONS)]),
  };
}
