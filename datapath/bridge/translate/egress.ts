/** Output to one port: what forbids it, and what goes with it. */
import { ReservedPort } from "../../openflow/action.ts";
import { FIRST_HEADER_WORD, KEY_WORDS, Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { enqueue } from "../execute/deliver.ts";
import type { OutputOperation } from "../execute/operation.ts";
import { observeDeparture } from "../observers.ts";
import type { Egress, Port } from "../port.ts";
import { copyFrame } from "../snapshot.ts";
import type { DropReason, TraceNode } from "../trace.ts";
import { ctClear } from "./conntrack.ts";
import { isIp } from "./fields.ts";
import { enterBridge } from "./ingress.ts";
import { exceedsMtu } from "./length.ts";
import { isWithinLimits } from "./tables.ts";
import { RUN_ACTION_SET, type Translation } from "./translation.ts";

const UNTRUNCATED = 0x3fff_ffff;
const DSCP_MASK = 0xfc;

export function outputToPort(pass: Translation, ofport: number, maxLength: number | undefined): void {
  const { ports, mirrors, monitoring } = pass.bridge;
  const port = ports.get(ofport);
  if (!port) return pass.drop(drops.noSuchPort(ofport));
  const obstacle = obstacleTo(pass, port, maxLength);
  if (obstacle) return pass.drop(obstacle);
  pass.outputs?.push(port);
  if (port.config.kind === "patch") return crossPatch(pass, port);
  if (monitoring) observeDeparture(pass, monitoring, port);
  if (mirrors) pass.schedule(() => mirrors.copy(pass, port, "destinations"));
  const metadata = port.tunnel ? pass.working.fixedWrites(Word.tunId, FIRST_HEADER_WORD) : [];
  const slot = pass.call.trace?.reserve();
  const operation: OutputOperation = { kind: "output", port, metadata, maxLength: maxLength || UNTRUNCATED, slot };
  if (port.egress) outputToQueue(pass, operation, port.egress);
  else pass.emit(operation);
}

function obstacleTo(pass: Translation, port: Port, maxLength: number | undefined): DropReason | undefined {
  const { gates, ports } = pass.bridge;
  const { name, config } = port;
  if (port.blocked.forward) return drops.blocked(name, "no-forward");
  if (config.kind === "null") return drops.nullPort(name);
  const from = config.protected || gates ? ports.get(pass.working.read(Word.inPort)) : undefined;
  if (config.protected && from?.config.protected) return drops.protected(from.name, name);
  const gate = gates && ((from && gates.obstacle(from)) ?? gates.obstacle(port));
  if (gate || config.mtu === undefined || (maxLength && maxLength <= config.mtu)) return gate;
  return exceedsMtu(pass, config.mtu) ? drops.mtu(`port ${name}`, config.mtu) : undefined;
}

function outputToQueue(pass: Translation, operation: OutputOperation, egress: Egress): void {
  const { working } = pass;
  const queue = working.read(Word.skbPriority) >>> 0;
  const dscp = egress.dscpOf(queue);
  if (dscp !== undefined && isIp(working)) {
    pass.openScope("clone");
    working.write(Word.ipTos, dscp << 2, DSCP_MASK);
  }
  const name = `enqueue(${operation.port.name},${queue})`;
  pass.emit({ kind: "task", name, run: (packet) => enqueue(operation, packet, egress, queue) });
}

/** The same pass goes on in the peer's bridge. Of the metadata, only the packet mark and queue cross. */
function crossPatch(pass: Translation, port: Port): void {
  const { peer } = port;
  if (!peer) return pass.drop(drops.noPeer(port.name));
  if (peer.blocked.receive) return pass.drop(drops.blocked(peer.name, "no-receive"));
  const { working } = pass;
  const node = pass.call.trace && tracePatch(pass, pass.call.trace, port, peer);
  pass.decision.counters.push(port.tx, peer.rx);
  pass.openScope("patch");
  pass.expand(RUN_ACTION_SET, node);
  pass.bridge = peer.bridge;
  pass.stack = undefined;
  pass.actionSet = [];
  pass.mirrored = 0;
  ctClear(pass);
  working.clear(Word.metadata, Word.pktMark);
  working.clear(Word.tunId, FIRST_HEADER_WORD);
  working.assume(Word.inPort, peer.ofport);
  working.assume(Word.actsetOutput, ReservedPort.unset);
  if (!isWithinLimits(pass)) return;
  pass.resubmits++;
  enterBridge(pass, 0, pass.call.depth + 1, "patch");
}

/** The frame is not known until the operations before this point have run, so one of them fills it in. */
function tracePatch(pass: Translation, cause: TraceNode, port: Port, peer: Port): TraceNode {
  const frame = copyFrame(pass.packet.frame);
  const leaving = { kind: "output" as const, place: port.bridge.place, port: port.name, frame };
  const arriving = { kind: "receive" as const, place: peer.bridge.place, port: peer.name, frame };
  const writes = pass.working.unsentWrites(FIRST_HEADER_WORD, KEY_WORDS);
  pass.emitAlone({ kind: "snapshot", writes, events: [leaving, arriving] });
  return cause.add(leaving).add(arriving);
}
