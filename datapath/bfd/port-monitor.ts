/** BFD on a port, in the frames that Open vSwitch uses: UDP between link-local addresses, inside the tunnel if any. */
import { output } from "../bridge/execute/deliver.ts";
import { portMac } from "../bridge/port-mac.ts";
import type { Port } from "../bridge/port.ts";
import { readSubfield, subfield } from "../openflow/field.ts";
import { fields } from "../openflow/fields.ts";
import type { IpAddress } from "../packet/address.ts";
import { decodeFrame, encodeFrame } from "../packet/codec.ts";
import { Word } from "../packet/key.ts";
import type { Bfd } from "../packet/layers.ts";
import { Packet } from "../packet/packet.ts";
import { EthType, IpProto, WellKnownPort } from "../packet/protocols.ts";
import { OAM_FLAG } from "../tunnel/geneve.ts";
import { BfdSession, type BfdStatus, type BfdTiming } from "./session.ts";

export interface BfdConfig extends BfdTiming {
  /** Leaves packets with a tunnel key other than 0 to the flow tables: they are a guest's. */
  readonly checkTunnelKey: boolean;
  /** Marks its frames as control traffic in tunnels that can say so. */
  readonly isOam?: boolean | undefined;
  readonly sourceMac?: bigint | undefined;
  readonly destinationMac?: bigint | undefined;
  /** Only frames for this address are taken. */
  readonly expectedMac?: bigint | undefined;
  readonly sourceIp?: IpAddress | undefined;
  readonly destinationIp?: IpAddress | undefined;
}

const DESTINATION_MAC = 0x0023_2000_0001n;
const SOURCE_IP: IpAddress = { version: 4, value: 0xa9fe0101n };
const DESTINATION_IP: IpAddress = { version: 4, value: 0xa9fe0100n };
const FIRST_SOURCE_PORT = 49152;
const NETWORK_CONTROL = 0xc0;
/** RFC 5881: a packet with any other TTL has crossed a router, and is refused. */
const ONE_HOP_TTL = 255;

function sendAsOam(port: Port, frame: Uint8Array): void {
  const metadata = [Word.tunFlags, OAM_FLAG, OAM_FLAG];
  output({ kind: "output", port, metadata, maxLength: Infinity, slot: undefined }, Packet.from(frame));
}

export class PortMonitor {
  private readonly port: Port;
  readonly session: BfdSession;
  private config: BfdConfig;
  private taken = 0;
  /** In a steady session every frame is like the last, so each way's last is kept with its meaning. */
  private sent: { readonly message: Bfd; readonly frame: Uint8Array } | undefined;
  private heard: { readonly message: Bfd | undefined; readonly frame: Uint8Array } | undefined;

  constructor(port: Port, config: BfdConfig, report: (status: BfdStatus) => void) {
    const { clock, random, name } = port.bridge.switch;
    const statusChanged = (status: BfdStatus): void => {
      port.setFault("BFD", !status.forwarding);
      report(status);
    };
    const stream = random.fork(`bfd ${name} ${port.name} ${clock.now}`);
    this.port = port;
    this.config = config;
    this.session = new BfdSession(
      {
        clock,
        random: stream,
        send: (message) => this.send(message),
        statusChanged,
        dataPackets: () => port.rx.packets - this.taken,
      },
      config,
    );
    port.attach("BFD", { take: (packet) => this.take(packet) });
    statusChanged(this.session.status);
  }

  configure(config: BfdConfig): void {
    this.config = config;
    this.session.configure(config);
  }

  stop(): void {
    this.session.stop();
    this.port.attach("BFD", undefined);
    this.port.setFault("BFD", false);
  }

  private send(message: Bfd): void {
    if (this.sent?.message !== message) this.sent = { message, frame: this.encode(message) };
    const { frame } = this.sent;
    const { port } = this;
    port.bridge.switch.transit.inBackground(() =>
      this.config.isOam && port.tunnel ? sendAsOam(port, frame) : port.send(frame),
    );
  }

  private encode(bfd: Bfd): Uint8Array {
    const { sourceMac, destinationMac, sourceIp, destinationIp } = this.config;
    return encodeFrame({
      eth: { src: sourceMac ?? portMac(this.port), dst: destinationMac ?? DESTINATION_MAC },
      ip: {
        src: sourceIp ?? SOURCE_IP,
        dst: destinationIp ?? DESTINATION_IP,
        ttl: ONE_HOP_TTL,
        tos: NETWORK_CONTROL,
        id: 0,
      },
      udp: { src: FIRST_SOURCE_PORT + (this.port.ofport & 0x3fff), dst: WellKnownPort.bfd, noChecksum: true },
      bfd,
    });
  }

  private take(packet: Packet): boolean {
    if (!this.isOurs(packet)) return false;
    const { frame, key } = packet;
    this.taken++;
    if (!this.heard || Buffer.compare(this.heard.frame, frame) !== 0) {
      this.heard = { frame: frame.slice(), message: decodeFrame(frame).bfd };
    }
    if (this.heard.message && key[Word.ipTtl] === ONE_HOP_TTL) this.session.receive(this.heard.message);
    return true;
  }

  private isOurs({ key }: Packet): boolean {
    const { checkTunnelKey, expectedMac } = this.config;
    return (
      key[Word.tpDst] === WellKnownPort.bfd &&
      key[Word.ipProto] === IpProto.udp &&
      key[Word.ethType] === EthType.ipv4 &&
      !(checkTunnelKey && key[Word.tunId] | key[Word.tunId + 1]) &&
      (expectedMac === undefined || readSubfield(key, subfield(fields.eth_dst)) === expectedMac)
    );
  }
}
