/**
 * How a packet's logical datapath and ports cross a tunnel, as ovn-architecture(7) lays them out.
 *
 *   Geneve  VNI: datapath. Option 0x0102/0x80: 1 bit of 0, 15 of input port, 16 of output port.
 *   STT     context ID: 9 bits of 0, 15 of input port, 16 of output port, 24 of datapath.
 *   VXLAN   VNI: 12 bits of output port, 12 of datapath. To and from a VTEP, the datapath alone.
 */
import type { Action } from "../../../datapath/openflow/action.ts";
import { type Field, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, tunMetadata } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { Register } from "../../lflow/layout.ts";
import { set } from "./writer.ts";

export const GENEVE_OPTION = { optionClass: 0x102, type: 0x80, length: 4, index: 0 } as const;

const FIRST_MULTICAST_KEY = 0x8000;
/** In VXLAN's 12 bits of output port, the top one stands for a multicast key's. */
const VXLAN_MULTICAST = 0x800;

function move(from: Field, fromBit: number, to: Field, toBit: number, bits: number): Action {
  return { type: "move", from: subfield(from, fromBit, bits), to: subfield(to, toBit, bits) };
}

export function encodeKey(type: string, datapath: number, outport: number, toVtep: boolean): Action[] {
  const inport = reg(Register.inport);
  if (type === "geneve") {
    return [set(fields.tun_id, datapath), set(tunMetadata(0), outport), move(inport, 0, tunMetadata(0), 16, 15)];
  }
  if (type === "stt") return [set(fields.tun_id, outport * 2 ** 24 + datapath), move(inport, 0, fields.tun_id, 40, 15)];
  const port = outport >= FIRST_MULTICAST_KEY ? VXLAN_MULTICAST | (outport & 0x7ff) : outport;
  return [set(fields.tun_id, toVtep ? datapath : ((port << 12) | datapath) & 0xffffff)];
}

interface KeyDecoder {
  readonly priority: number;
  readonly match: Match;
  readonly actions: Action[];
}

/** The flows that read the key of a tunnel from another hypervisor. */
export function decodeKey(type: string): KeyDecoder[] {
  const { tun_id, metadata } = fields;
  const [inport, outport] = [reg(Register.inport), reg(Register.outport)];
  const always = (...actions: Action[]): KeyDecoder => ({ priority: 100, match: Match.all, actions });
  if (type === "geneve") {
    const option = tunMetadata(0);
    return [always(move(tun_id, 0, metadata, 0, 24), move(option, 16, inport, 0, 15), move(option, 0, outport, 0, 16))];
  }
  if (type === "stt") {
    return [
      always(move(tun_id, 0, metadata, 0, 24), move(tun_id, 40, inport, 0, 15), move(tun_id, 24, outport, 0, 16)),
    ];
  }
  const datapath = move(tun_id, 0, metadata, 0, 12);
  const multicast = {
    priority: 105,
    match: Match.all.with(tun_id, VXLAN_MULTICAST << 12, VXLAN_MULTICAST << 12),
    actions: [set(outport, FIRST_MULTICAST_KEY), move(tun_id, 12, outport, 0, 11), datapath],
  };
  return [multicast, always(move(tun_id, 12, outport, 0, 12), datapath)];
}
