import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { describeFrame, toHex } from "../../datapath/packet/codec.ts";
import type { Network } from "../network/network.ts";
import { branchesOf } from "./branches.ts";
import { amongCopies, dispositionOf, isFlooded } from "./endings.ts";
import { type Failure, findFailure, type FollowedPacket, ownCopies } from "./explain.ts";
import { HopBuilder } from "./hops.ts";
import type { Drop, PacketRole, Path, Trace } from "./model.ts";
import { Names } from "./names.ts";

export interface SentPacket {
  readonly from: string;
  readonly role: PacketRole;
  readonly frame: Uint8Array;
  readonly root: TraceNode;
}

/**
 * The packets of one step, with the events that they caused. Nothing is worked out until it is asked for, which must
 * be before the network next changes, because names come from its databases.
 */
export class Recording {
  private readonly sent: readonly SentPacket[];
  private readonly names: Names;
  private readonly followed = new Map<SentPacket, FollowedPacket>();
  private failure: Failure | undefined;

  constructor(sent: readonly SentPacket[], network: Network) {
    this.sent = sent;
    this.names = new Names(network);
  }

  /** For traffic that failed: the drop that is to blame. */
  explain(): Drop | undefined {
    const packets = this.sent.map((packet) => this.follow(packet));
    this.failure = findFailure(packets, this.names);
    if (!this.failure) return undefined;
    const { packet, drop } = this.failure;
    return packet.role !== "neighbor" && packet.from !== packets[0].from ? { ...drop, reply: true } : drop;
  }

  /** The chassis that the request crossed, on its way to where it arrived or as far as it got. */
  chassisOfRequest(): string[] {
    const request = this.sent.findLast(({ role }) => role === "request");
    if (!request) return [];
    const packet = this.follow(request);
    const own = ownCopies(packet);
    const { branch } = own.find(({ disposition }) => disposition.kind === "delivered") ?? own[0] ?? packet.copies[0];
    const hosts = branch.flatMap(({ event }) => (event.kind === "receive" ? event.place.host : []));
    return hosts.filter((host, index) => host !== hosts[index - 1] && this.names.network.chassis.has(host));
  }

  /** Whether the last request got as far as being flooded. */
  wasFlooded(): boolean {
    const request = this.sent.findLast(({ role }) => role === "request");
    return request !== undefined && this.follow(request).copies.some(({ branch }) => isFlooded(branch, this.names));
  }

  toTrace(drop: Drop | undefined): Trace {
    const builder = new HopBuilder(this.names);
    const packets = this.sent.map((sent) => {
      const packet = this.follow(sent);
      const { from, role, frame, copies, truncated } = packet;
      const own = new Set(ownCopies(packet));
      const paths = copies.map((copy): Path => {
        const disposition = copies.length > 1 ? amongCopies(copy.disposition) : copy.disposition;
        return { hops: builder.hopsOf(copy.branch), disposition, ...(!own.has(copy) && { generated: true }) };
      });
      const failed = packet === this.failure?.packet;
      return { from, role, summary: describeFrame(frame), hex: toHex(frame), paths, truncated, failed };
    });
    return { packets, drop };
  }

  private follow(sent: SentPacket): FollowedPacket {
    let packet = this.followed.get(sent);
    if (!packet) {
      const { branches, truncated } = branchesOf(sent.root, this.names.network.layout);
      const copies = branches.map((branch) => ({ branch, disposition: dispositionOf(branch, this.names) }));
      this.followed.set(sent, (packet = { ...sent, copies, truncated }));
    }
    return packet;
  }
}
