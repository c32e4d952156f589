/** A port's variables in RSTP, under their names in IEEE 802.1D-2004, 17.17 and 17.19. */
import type { Times } from "./bpdu.ts";
import { TreePort } from "./tree.ts";

/** In seconds. */
export const MIGRATE_TIME = 3;

export class RstpPort extends TreePort {
  infoIs: "disabled" | "aged" | "mine" | "received" = "disabled";
  times: Times = { age: 0, maxAge: 0, hello: 0, forwardDelay: 0 };
  /** Where it stands in the topology change machine. */
  changes: "inactive" | "learning" | "active" = "inactive";
  proposing = false;
  proposed = false;
  agree = false;
  agreed = false;
  disputed = false;
  sync = false;
  synced = false;
  reRoot = false;
  learn = false;
  forward = false;
  operEdge = false;
  sendRstp = true;
  mcheck = false;
  newInfo = false;
  tcAck = false;
  tcProp = false;
  rcvdTc = false;
  rcvdTcn = false;
  rcvdTcAck = false;
  /** These count down by one each second. */
  edgeDelayWhile = 0;
  fdWhile = 0;
  helloWhen = 0;
  mdelayWhile = 0;
  rbWhile = 0;
  rcvdInfoWhile = 0;
  rrWhile = 0;
  tcWhile = 0;
  txCount = 0;

  get isInTree(): boolean {
    return this.role === "root" || this.role === "designated";
  }

  tick(): void {
    if (this.edgeDelayWhile > 0) this.edgeDelayWhile--;
    if (this.fdWhile > 0) this.fdWhile--;
    if (this.helloWhen > 0) this.helloWhen--;
    if (this.mdelayWhile > 0) this.mdelayWhile--;
    if (this.rbWhile > 0) this.rbWhile--;
    if (this.rcvdInfoWhile > 0) this.rcvdInfoWhile--;
    if (this.rrWhile > 0) this.rrWhile--;
    if (this.tcWhile > 0) this.tcWhile--;
    if (this.txCount > 0) this.txCount--;
  }
}
