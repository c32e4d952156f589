/**
 * RSTP's machines for role transitions (IEEE 802.1D-2004, 17.29) and topology change (17.31). Each function takes at
 * most one transition, and says whether it did.
 *
 * A designated port that does not forward proposes to. The bridge at the other end first syncs, by making its own
 * designated ports discard, and then agrees. So the handshake spreads from the root, and no timer has to run out.
 */
import type { Times } from "./bpdu.ts";
import { MIGRATE_TIME, type RstpPort } from "./rstp-port.ts";

export interface Machines {
  readonly ports: readonly RstpPort[];
  readonly times: Times;
  readonly isRapid: boolean;
  flush(port: RstpPort): void;
}

function set(port: RstpPort, values: Partial<RstpPort>): true {
  Object.assign(port, values);
  return true;
}

function forwardDelay(port: RstpPort, { times }: Machines): number {
  return port.sendRstp ? times.hello : times.forwardDelay;
}

export function stepRole(port: RstpPort, bridge: Machines): boolean {
  if (port.role === "root") return stepRoot(port, bridge);
  if (port.role === "designated") return stepDesignated(port, bridge);
  const wasSynced = port.synced && port.rrWhile === 0;
  const fdWhile = port.role === "disabled" ? bridge.times.maxAge : forwardDelay(port, bridge);
  set(port, { learn: false, forward: false, fdWhile, synced: true, rrWhile: 0, sync: false, reRoot: false });
  if (port.role === "backup") port.rbWhile = 2 * bridge.times.hello;
  return !wasSynced || (port.role !== "disabled" && answerProposal(port, bridge));
}

function answerProposal(port: RstpPort, { ports }: Machines): boolean {
  if (port.proposed && !port.agree) {
    for (const each of ports) each.sync = true;
    return set(port, { proposed: false });
  }
  const mayAgree = port.agree ? port.proposed : ports.every(({ synced, role }) => synced || role === "root");
  return mayAgree && set(port, { proposed: false, sync: false, agree: true, newInfo: true });
}

function stepRoot(port: RstpPort, bridge: Machines): boolean {
  port.rrWhile = bridge.times.forwardDelay;
  if (answerProposal(port, bridge)) return true;
  if (port.forward) return port.reRoot && set(port, { reRoot: false });
  if (!port.reRoot) {
    for (const each of bridge.ports) each.reRoot = true;
    return true;
  }
  const isRerooted = bridge.ports.every((other) => other === port || other.rrWhile === 0);
  return (port.fdWhile === 0 || (isRerooted && port.rbWhile === 0 && bridge.isRapid)) && advance(port, bridge);
}

function stepDesignated(port: RstpPort, bridge: Machines): boolean {
  const { forward, learn, agreed, proposing, operEdge, sync, synced, reRoot, rrWhile, config } = port;
  if (!forward && !agreed && !proposing && !operEdge) {
    const edgeDelayWhile = config.isPointToPoint ? MIGRATE_TIME : bridge.times.maxAge;
    return set(port, { proposing: true, edgeDelayWhile, newInfo: true });
  }
  if (!operEdge && config.isAutoEdge && port.sendRstp && proposing && port.edgeDelayWhile === 0) {
    return set(port, { operEdge: true });
  }
  if (synced ? sync : !learn || agreed || operEdge) return set(port, { rrWhile: 0, synced: true, sync: false });
  if (reRoot && rrWhile === 0) return set(port, { reRoot: false });
  if ((sync || reRoot || port.disputed) && !operEdge && learn) {
    return set(port, { learn: false, forward: false, disputed: false, fdWhile: forwardDelay(port, bridge) });
  }
  if (forward || sync || reRoot || !(port.fdWhile === 0 || agreed || operEdge)) return false;
  if (learn) port.agreed = port.sendRstp;
  return advance(port, bridge);
}

function advance(port: RstpPort, bridge: Machines): true {
  return set(port, port.learn ? { forward: true, fdWhile: 0 } : { learn: true, fdWhile: forwardDelay(port, bridge) });
}

export function stepChanges(port: RstpPort, bridge: Machines): boolean {
  const carriesChanges = port.isInTree && !port.operEdge;
  if (port.changes === "active")
    return carriesChanges ? passOnChange(port, bridge) : set(port, { changes: "learning" });
  port.rcvdTc = port.rcvdTcn = port.rcvdTcAck = port.tcProp = false;
  if (port.changes === "inactive") return port.learn && set(port, { changes: "learning" });
  if (!port.isInTree && !port.learn) return set(port, { changes: "inactive", tcWhile: 0, tcAck: false });
  if (!carriesChanges || !port.forward) return false;
  announceChange(port, bridge);
  tellOthers(port, bridge);
  return set(port, { changes: "active", newInfo: true });
}

function passOnChange(port: RstpPort, bridge: Machines): boolean {
  if (port.rcvdTcn) announceChange(port, bridge);
  if (port.rcvdTcn || port.rcvdTc) {
    tellOthers(port, bridge);
    return set(port, { rcvdTcn: false, rcvdTc: false, tcAck: port.tcAck || port.role === "designated" });
  }
  if (port.tcProp) {
    announceChange(port, bridge);
    bridge.flush(port);
    return set(port, { tcProp: false });
  }
  return port.rcvdTcAck && set(port, { rcvdTcAck: false, tcWhile: 0 });
}

function announceChange(port: RstpPort, { times }: Machines): void {
  if (port.tcWhile > 0) return;
  set(
    port,
    port.sendRstp ? { tcWhile: times.hello + 1, newInfo: true } : { tcWhile: times.maxAge + times.forwardDelay },
  );
}

function tellOthers(port: RstpPort, { ports }: Machines): void {
  for (const other of ports) if (other !== port) other.tcProp = true;
}
