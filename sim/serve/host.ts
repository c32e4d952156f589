import type { Socket } from "node:net";
import type { LiveLab } from "./live-lab.ts";
import { Link, type Send, type Session } from "./net/link.ts";
import type { Reach } from "./remotes/target.ts";

/** What all the parts of one server share. */
export interface Host {
  readonly live: LiveLab;
  readonly reach: Reach;
  /** The scenario's folder, where the relative names of keys and certificates start. */
  readonly home: string;
  readonly stallMilliseconds: number;
}

interface Welcome {
  /** What the peer is called in warnings. */
  readonly peer: string;
  readonly probeMilliseconds?: number;
  readonly onClose?: (error: string | undefined) => void;
}

/** Starts a session on a new connection. */
export function welcome<Protocol extends Session>(
  { live: { reporter }, stallMilliseconds }: Host,
  socket: Socket,
  open: (send: Send) => Protocol,
  { peer, probeMilliseconds = 0, onClose = () => {} }: Welcome,
): Link<Protocol> {
  return new Link(socket, open, {
    stallMilliseconds,
    probeMilliseconds,
    onClose,
    onCut: (reason) => reporter.warn({ message: `${peer} was cut off, because ${reason}` }),
    onBug: (error) => reporter.bug(error),
  });
}
