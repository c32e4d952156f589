/** Where NetFlow, sFlow and IPFIX see a bridge's packets. A cached decision shows them each packet too. */
import type { SampleAction } from "../openflow/action.ts";
import { FIRST_HEADER_WORD, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import type { Port } from "./port.ts";
import type { Translation } from "./translate/translation.ts";
import { writeKey } from "./translate/working-key.ts";

export interface Observer {
  readonly name: string;
  /** `outputs` are the ports that the packet will leave by, as far as is known before conntrack. */
  arrived(packet: Packet, port: Port, outputs: readonly Port[]): void;
  leaving?(packet: Packet, port: Port, from: Port | undefined): void;
}

export interface Sampler {
  sample(packet: Packet, request: SampleAction, from: Port | undefined): void;
}

export interface Monitoring {
  readonly observers: readonly Observer[];
  readonly collectorSets: ReadonlyMap<number, Sampler>;
}

export function observeArrival(pass: Translation, { observers }: Monitoring, port: Port): void {
  const outputs: Port[] = (pass.outputs = []);
  for (const observer of observers) {
    pass.call.trace?.add({ kind: "note", text: `${observer.name} observes the packet.` });
    pass.emit({ kind: "task", name: observer.name, run: (packet) => observer.arrived(packet, port, outputs) });
  }
}

export function observeDeparture(pass: Translation, { observers }: Monitoring, port: Port): void {
  const from = pass.bridge.ports.get(pass.working.read(Word.inPort));
  for (const observer of observers) {
    if (observer.leaving) emitWithTunnelFields(pass, observer.name, (packet) => observer.leaving?.(packet, port, from));
  }
}

export function sample(pass: Translation, request: SampleAction): void {
  const { bridge, call } = pass;
  const sampler = bridge.monitoring?.collectorSets.get(request.collectorSet);
  const from = bridge.ports.get(pass.working.read(Word.inPort));
  const set = `collector set ${request.collectorSet}`;
  const text = sampler ? `IPFIX may sample the packet for ${set}.` : `${bridge.name} has no ${set} to sample for.`;
  call.trace?.add({ kind: "note", text });
  if (sampler) emitWithTunnelFields(pass, "sample", (packet) => sampler.sample(packet, request, from));
}

/** The tunnel fields that flows have set are not in the packet until it is output. */
function emitWithTunnelFields(pass: Translation, name: string, observe: (packet: Packet) => void): void {
  const writes = pass.working.fixedWrites(Word.tunId, FIRST_HEADER_WORD);
  const run = (packet: Packet): void => {
    const shown = writes.length > 0 ? packet.clone() : packet;
    writeKey(shown.key, writes);
    observe(shown);
  };
  pass.emit({ kind: "task", name, run });
}
