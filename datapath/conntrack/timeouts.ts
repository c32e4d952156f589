const SECOND = 1000;

/** Milliseconds that an idle connection lasts, in each phase. They are the userspace datapath's defaults. */
export const Timeout = {
  tcpOpening: 30 * SECOND,
  tcpEstablished: 24 * 60 * 60 * SECOND,
  tcpHalfClosed: 15 * 60 * SECOND,
  tcpClosing: 45 * SECOND,
  tcpClosed: 30 * SECOND,
  /** UDP, ICMP and every other protocol. */
  unanswered: 60 * SECOND,
  answered: 30 * SECOND,
} as const;
