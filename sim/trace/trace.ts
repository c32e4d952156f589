import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import type { Network } from "../network/network.ts";
import { type Branch, branchesOf, lookupsOf } from "./branches.ts";
import { diagnose } from "./causes/diagnose.ts";
import { describePacket } from "./describe.ts";
import { amongCopies, dispositionOf, dropAt, isFlooded } from "./endings.ts";
import { type Copy, type Failure, findFailure, type FollowedPacket, ownCopies } from "./explain.ts";
import { hopsOf } from "./hops.ts";
import type { Disposition, Drop, PacketRole, Path, Trace } from "./model.ts";
import { type Names, namesOf } from "./names.ts";
import { firstUnknown } from "./unknown.ts";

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
    this.names = namesOf(network);
  }

  /** For traffic that failed: the drop that is to blame. */
  explain(): Drop | undefined {
    const packets = this.sent.map((packet) => this.follow(packet));
    const unknown = firstUnknown(packets);
    if (unknown) return (this.failure = { ...unknown, drop: dropAt(unknown.lookup, unknown.reason, this.names) }).drop;
    const failure = findFailure(packets, this.names);
    if (!failure) return undefined;
    const { packet, branch, sought } = failure;
    const request = this.requestBranch() ?? branch;
    const isAnswered = request.some(({ event }) => event.kind === "deliver");
    const isReply = packet.from !== packets[0].from && (packet.role !== "neighbor" || isAnswered);
    const key = lookupsOf(branch).at(-1)?.key ?? Packet.from(packet.frame).key;
    const reported: Drop = isReply ? { ...failure.drop, reply: true } : failure.drop;
    const drop = diagnose({ drop: reported, branch, key, request, sought, names: this.names });
    this.failure = { ...failure, drop };
    return drop;
  }

  /** The chassis that the request crossed, on its way to where it arrived or as far as it got. */
  chassisOfRequest(): string[] {
    const branch = this.requestBranch() ?? [];
    const hosts = branch.flatMap(({ event }) => (event.kind === "receive" ? event.place.host : []));
    return hosts.filter((host, index) => host !== hosts[index - 1] && this.names.network.chassis.has(host));
  }

  /** Whether the last request got as far as being flooded. */
  wasFlooded(): boolean {
    const request = this.sent.findLast(({ role }) => role === "request");
    const copies = request ? this.follow(request).copies : [];
    return copies.length > 1 || copies.some(({ branch }) => isFlooded(branch, this.names));
  }

  toTrace(drop: Drop | undefined): Trace {
    const packets = this.sent.map((sent) => {
      const packet = this.follow(sent);
      const { from, role, frame, copies, truncated } = packet;
      const own = new Set(ownCopies(packet));
      const paths = copies.map((copy): Path => {
        const disposition = this.shownDisposition(copy, copies.length === 1);
        const hops = hopsOf(copy.branch, this.names);
        return own.has(copy) ? { hops, disposition } : { hops, disposition, generated: true };
      });
      const failed = packet === this.failure?.packet;
      return { from, role, summary: describePacket(frame), hex: toHex(frame), paths, truncated, failed };
    });
    return { packets, drop };
  }

  /** The way that the last request went. */
  requestBranch(): Branch | undefined {
    const request = this.sent.findLast(({ role }) => role === "request");
    if (!request) return undefined;
    const packet = this.follow(request);
    const own = ownCopies(packet).toSorted((a, b) => b.branch.length - a.branch.length);
    return (own.find(({ disposition }) => disposition.kind === "delivered") ?? own[0] ?? packet.copies[0]).branch;
  }

  /** The copy that is to blame ends in the diagnosis, and not in what the flow that dropped it knew. */
  private shownDisposition({ branch, disposition }: Copy, isOnly: boolean): Disposition {
    const { failure } = this;
    if (branch === failure?.branch && !failure.sought && disposition.kind === "dropped") {
      const isOwnDrop = ownCopies(failure.packet).some((copy) => copy.branch === branch);
      if (isOwnDrop) return { kind: "dropped", drop: failure.drop, incidental: false };
    }
    return isOnly ? disposition : amongCopies(disposition);
  }

  private follow(sent: SentPacket): FollowedPacket {
    let packet = this.followed.get(sent);
    if (!packet) {
      const { branches, truncated } = branchesOf(sent.root, this.names.network.layout);
      const copies = branches.map((branch) => ({ branch, disposition: dispositionOf(branch, this.names) }));
      this.followed.set(sent, (packet = { from: sent.from, role: sent.role, frame: sent.frame, copies, truncated }));
    }
    return packet;
  }
}
