/** The actions that send a packet somewhere. */
import { type ControllerAction, ReservedPort } from "../../openflow/action.ts";
import type { Subfield } from "../../openflow/field.ts";
import { Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { normal } from "../normal/normal.ts";
import { outputToPort } from "./egress.ts";
import { readWords } from "./fields.ts";
import { resubmit } from "./tables.ts";
import type { Translation } from "./translation.ts";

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
    ({ ofport, isFlooded }) => ofport !== inPort && (includesBlocked || isFlooded),
  );
  pass.expand(ports.map(({ ofport }) => ({ type: "output", port: ofport })));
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
