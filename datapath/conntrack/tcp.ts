/**
 * TCP state and window tracking, after van Rooij's "Real Stateful TCP Packet Filtering in IP Filter", with the
 * tolerances of Open vSwitch's userspace datapath.
 *
 * For each end we keep how far it has sent, and the limit that the other end's window lets it send to. A segment is
 * valid if its data lies between a window behind and that limit, and it acknowledges something near what the other end
 * has sent. Before the other end has spoken, and once either has closed, anything roughly in place will do.
 *
 * A connection may be picked up in the middle. Its window scale is then unknown, and taken to be the largest.
 * Sequence numbers wrap, so they are int32 and compared by their difference.
 */
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { HeaderSize, TcpFlag } from "../packet/protocols.ts";
import { type ConnectionTable, Peer, Row, rowAt } from "./table.ts";
import { Timeout } from "./timeouts.ts";

/** What a packet means for its connection. `reopened` starts a new one on the same tuple. */
export type Verdict = "established" | "new" | "reopened" | "invalid";

const State = { silent: 0, opening: 1, established: 2, closing: 3, closed: 4, reset: 5 } as const;
/** As dump-conntrack spells each of them. */
export const TCP_STATE_NAMES: readonly string[] = [
  "CLOSED",
  "SYN_SENT",
  "ESTABLISHED",
  "CLOSING",
  "TIME_WAIT",
  "TIME_WAIT",
];

/** A peer's `scale` is a shift count with one of these flags, or 0 if it offered none. */
const Scale = { shift: 0x0f, offered: 0x80, unknown: 0x40 } as const;
const MAX_SHIFT = 14;
const WINDOW_SCALE_OPTION = 3;
/** The largest unscaled window, and a full frame. */
const SLACK = 0xffff + 1500;
const NO_LIMIT_YET = 1;

const { syn: SYN, ack: ACK, fin: FIN, rst: RST, psh: PSH, urg: URG } = TcpFlag;

function isAtOrAfter(a: number, b: number): boolean {
  return ((a - b) | 0) >= 0;
}

function areLegal(flags: number): boolean {
  if (flags & SYN ? flags & (RST | FIN) : !(flags & (ACK | RST))) return false;
  return (flags & ACK) !== 0 || !(flags & (FIN | PSH | URG));
}

export function canOpenTcp(flags: number): boolean {
  return areLegal(flags) && (flags & (SYN | ACK)) !== (SYN | ACK);
}

function offeredScale({ data, l4 }: Packet): number {
  const end = l4 + (data[l4 + 12] >> 4) * 4;
  let scale = 0;
  for (let at = l4 + HeaderSize.tcp; at + 3 <= end; at += data[at] <= 1 ? 1 : Math.max(2, data[at + 1])) {
    if (data[at] === WINDOW_SCALE_OPTION) scale = Scale.offered | Math.min(data[at + 2], MAX_SHIFT);
  }
  return scale;
}

/** Holds one segment and its two ends while they are judged, so that judging allocates nothing. */
export class TcpTracker {
  private readonly table: ConnectionTable;
  private words: Int32Array;
  /** Where the `Peer` words of each end start. */
  private sender = 0;
  private receiver = 0;
  private senderShift = 0;
  private receiverShift = 0;
  private flags = 0;
  private seq = 0;
  /** The sequence number after this segment. */
  private end = 0;
  private ack = 0;
  private window = 0;

  constructor(table: ConnectionTable) {
    this.table = table;
    this.words = table.words;
  }

  open(reference: number, packet: Packet): void {
    this.read(reference, packet);
    const { words, sender, receiver } = this;
    const scale = this.flags & SYN ? offeredScale(packet) : Scale.unknown;
    words[sender + Peer.state] = State.opening;
    words[sender + Peer.sent] = this.seq;
    words[sender + Peer.limit] = this.end + 1;
    words[sender + Peer.scale] = scale;
    words[sender + Peer.window] = Math.ceil(Math.max(this.window, 1) / (1 << (scale & Scale.shift)));
    words[receiver + Peer.limit] = NO_LIMIT_YET;
    words[receiver + Peer.window] = 1;
    words[receiver + Peer.scale] = scale & Scale.unknown;
  }

  update(reference: number, packet: Packet): Verdict {
    this.read(reference, packet);
    const { words, sender, receiver, flags } = this;
    if (!areLegal(flags)) return "invalid";
    if ((flags & (SYN | ACK)) === SYN) {
      if (Math.min(words[sender + Peer.state], words[receiver + Peer.state]) >= State.closed) return "reopened";
      if (words[sender + Peer.state] <= State.opening) {
        words[sender + Peer.state] = State.opening;
        this.table.keepFor(reference, Timeout.tcpOpening);
        return "new";
      }
    }
    this.chooseShifts();
    const trustsAck = words[sender + Peer.state] === State.silent && this.meetSender(packet);
    const isResetInPlace = !(flags & RST) || Math.abs((this.seq - words[sender + Peer.sent]) | 0) <= 1;
    if (!(flags & ACK) || (flags & RST && this.ack === 0)) this.ack = words[receiver + Peer.sent];
    if (this.seq === this.end) this.seq = this.end = words[sender + Peer.sent];
    if (isResetInPlace && this.isInWindow() && (trustsAck || this.isAckInRange())) {
      this.accept(flags);
      this.table.keepFor(reference, this.timeout());
    } else if (this.isNearWindow()) this.accept(flags & ~ACK);
    else return "invalid";
    return "established";
  }

  private read(reference: number, { data, view, key, l4, end }: Packet): void {
    const peers = rowAt(reference) + Row.peers;
    const flags = key[Word.tcpFlags];
    this.words = this.table.words;
    this.sender = reference & 1 ? peers + Peer.size : peers;
    this.receiver = reference & 1 ? peers : peers + Peer.size;
    this.flags = flags;
    this.seq = view.getInt32(l4 + 4);
    this.end = (this.seq + end - l4 - (data[l4 + 12] >> 4) * 4 + (flags & (SYN | FIN) ? 1 : 0)) | 0;
    this.ack = view.getInt32(l4 + 8);
    this.window = view.getUint16(l4 + 14);
  }

  private chooseShifts(): void {
    const senderScale = this.words[this.sender + Peer.scale];
    const receiverScale = this.words[this.receiver + Peer.scale];
    const shared = this.flags & SYN ? 0 : senderScale & receiverScale;
    const fallback = shared & Scale.unknown ? MAX_SHIFT : 0;
    this.senderShift = shared & Scale.offered ? senderScale & Scale.shift : fallback;
    this.receiverShift = shared & Scale.offered ? receiverScale & Scale.shift : fallback;
  }

  /** Takes in the responder's first segment. True if that set its limit, which leaves nothing to check its ACK by. */
  private meetSender(packet: Packet): boolean {
    const { words, sender, receiver } = this;
    if (this.flags & SYN && words[receiver + Peer.scale] & Scale.offered) this.agreeOnScale(offeredScale(packet));
    words[sender + Peer.sent] = this.seq;
    words[sender + Peer.state] = State.opening;
    words[sender + Peer.window] = Math.max(words[sender + Peer.window], this.window);
    const limit = (this.end + Math.max(1, words[receiver + Peer.window] << this.receiverShift)) | 0;
    if (words[sender + Peer.limit] !== NO_LIMIT_YET && !isAtOrAfter(limit, words[sender + Peer.limit])) return false;
    words[sender + Peer.limit] = limit;
    return true;
  }

  /** Windows are kept as they would be after scaling starts, though the one in a SYN is never scaled. */
  private agreeOnScale(scale: number): void {
    const { words, sender, receiver } = this;
    const receiverShift = words[receiver + Peer.scale] & Scale.shift;
    words[sender + Peer.scale] = scale;
    if (scale & Scale.offered) {
      this.senderShift = scale & Scale.shift;
      this.receiverShift = receiverShift;
      this.window = Math.ceil(this.window / (1 << this.senderShift));
    } else {
      words[receiver + Peer.window] = (words[receiver + Peer.window] << receiverShift) & 0xffff;
      words[receiver + Peer.scale] = 0;
    }
  }

  private isInWindow(): boolean {
    const { words, sender, receiver } = this;
    const oldest = (words[sender + Peer.sent] - (words[receiver + Peer.window] << this.receiverShift)) | 0;
    return isAtOrAfter(words[sender + Peer.limit], this.end) && isAtOrAfter(this.seq, oldest);
  }

  private isAckInRange(): boolean {
    const lag = (this.words[this.receiver + Peer.sent] - this.ack) | 0;
    return lag >= -SLACK && lag <= SLACK << this.senderShift;
  }

  private isNearWindow(): boolean {
    const { words, sender } = this;
    const other = words[this.receiver + Peer.state];
    const isLenient = other === State.silent || other >= State.closed || words[sender + Peer.state] >= State.closed;
    return (
      isLenient &&
      isAtOrAfter(words[sender + Peer.limit] + SLACK, this.end) &&
      isAtOrAfter(this.seq, words[sender + Peer.sent] - SLACK)
    );
  }

  /** Slides both windows, and moves the states on as `flags` say. */
  private accept(flags: number): void {
    const { words, sender, receiver, ack } = this;
    const room = this.window << this.senderShift;
    if (this.window > words[sender + Peer.window]) words[sender + Peer.window] = this.window;
    if (!isAtOrAfter(words[sender + Peer.sent], this.end)) words[sender + Peer.sent] = this.end;
    if (isAtOrAfter((ack + room) | 0, words[receiver + Peer.limit]))
      words[receiver + Peer.limit] = ack + Math.max(room, 1);
    if (flags & FIN && words[sender + Peer.state] < State.closing) words[sender + Peer.state] = State.closing;
    if (flags & ACK && words[receiver + Peer.state] === State.opening) words[receiver + Peer.state] = State.established;
    if (flags & ACK && words[receiver + Peer.state] === State.closing) words[receiver + Peer.state] = State.closed;
    if (flags & RST) words[sender + Peer.state] = words[receiver + Peer.state] = State.reset;
  }

  private timeout(): number {
    const senderState = this.words[this.sender + Peer.state];
    const receiverState = this.words[this.receiver + Peer.state];
    const behind = Math.min(senderState, receiverState);
    if (behind >= State.closed) return Timeout.tcpClosed;
    if (behind === State.closing) return Timeout.tcpClosing;
    if (behind < State.established) return Timeout.tcpOpening;
    return Math.max(senderState, receiverState) >= State.closing ? Timeout.tcpHalfClosed : Timeout.tcpEstablished;
  }
}
