/** The actions that send a packet somewhere. */
import { type ControllerAction, ReservedPort } from "../../openflow/action.ts";
import type { Subfield } from "../../openflow/field.ts";
import { FIRST_HEADER_WORD, KEY_WORDS, Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { normal } from "../normal/normal.ts";
import type { Port } from "../port.ts";
import type { TraceNode } from "../trace.ts";
import { ctClear } from "./conntrack.ts";
import { readWords } from "./fields.ts";
import { isWithinLimits, lookUp, resubmit } from "./tables.ts";
import { RUN_ACTION_SET, type Translation } from "./translation.ts";

const UNTRUNCATED = 0x3fff_ffff;

export function output(pass: Translation, ofport: number, maxLength?: number): void {
  const inPort = pass.working.read(Word.inPort);
  switch (ofport) {
    case ReservedPort.inPort:
      return outputToPort(pass, inPort, maxLength);
    case ReservedPort.table:
      return resubmit(pass, 0);
    case ReservedPort.normal:
      return normal(pass);
    case ReservedPort.flood:
    case ReservedPort.all:
      return flood(pass, inPort, ofport === ReservedPort.all);
    case ReservedPort.controller:
      return controller(pass, { type: "controller", maxLength });
    case ReservedPort.none:
      return;
    case inPort:
      return pass.drop(drops.inputPort(pass.bridge.ports.get(inPort)?.name ?? `port ${inPort}`));
    default:
      return outputToPort(pass, ofport, maxLength);
  }
}

export function outputToField(pass: Translation, from: Subfield): void {
  const [ofport, ...higher] = readWords(pass.working, from);
  if (ofport >>> 16 === 0 && higher.every((word) => word === 0)) output(pass, ofport);
  else pass.drop(drops.noSuchPort(ofport >>> 0));
}

function flood(pass: Translation, inPort: number, includesBlocked: boolean): void {
  const ports = [...pass.bridge.ports.values()].filter(
    ({ ofport, blocked }) => ofport !== inPort && (includesBlocked || !blocked.flood),
  );
  pass.expand(ports.map(({ ofport }) => ({ type: "output", port: ofport })));
}

function outputToPort(pass: Translation, ofport: number, maxLength: number | undefined): void {
  const port = pass.bridge.ports.get(ofport);
  if (!port) return pass.drop(drops.noSuchPort(ofport));
  if (port.blocked.forward) return pass.drop(drops.blocked(port.name, "no-forward"));
  if (port.config.kind === "patch") return crossPatch(pass, port);
  const metadata = port.tunnel ? pass.working.fixedWrites(Word.tunId, FIRST_HEADER_WORD) : [];
  pass.emit({ kind: "output", port, metadata, maxLength: maxLength || UNTRUNCATED, slot: pass.call.trace?.reserve() });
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
  ctClear(pass);
  working.clear(Word.metadata, Word.pktMark);
  working.clear(Word.tunId, FIRST_HEADER_WORD);
  working.assume(Word.inPort, peer.ofport);
  working.assume(Word.actsetOutput, ReservedPort.unset);
  if (!isWithinLimits(pass)) return;
  pass.resubmits++;
  lookUp(pass, 0, pass.call.depth + 1);
}

/** The frame is not known until the operations before this point have run, so one of them fills it in. */
function tracePatch(pass: Translation, cause: TraceNode, port: Port, peer: Port): TraceNode {
  const frame = pass.packet.frame.slice();
  const leaving = { kind: "output" as const, place: port.bridge.place, port: port.name, frame };
  const arriving = { kind: "receive" as const, place: peer.bridge.place, port: peer.name, frame };
  const writes = pass.working.unsentWrites(FIRST_HEADER_WORD, KEY_WORDS);
  pass.emitAlone({ kind: "snapshot", writes, events: [leaving, arriving] });
  return cause.add(leaving).add(arriving);
}

export function controller(pass: Translation, action: ControllerAction): void {
  const { bridge, working, call } = pass;
  const metadata = working.metadata(Word.ctState);
  const paused = action.pause ? pass.pause() : undefined;
  pass.emit({
    kind: "controller",
    action,
    flow: call.entry?.flow,
    metadata,
    paused,
    bridge,
    slot: call.trace?.reserve(),
  });
}

export function meter(pass: Translation, id: number): void {
  const { bridge } = pass;
  const entry = bridge.meters.entry(id);
  if (entry) pass.emit({ kind: "meter", meter: entry, bridge, slot: pass.call.trace?.reserve() });
}
