/** Captured frames, for `ovnlab decode`. */

import type { CapturedFrame } from "../../datapath/capture/reader.ts";
import { viewOf } from "../../datapath/packet/checksum.ts";
import { decodeFrame, describeFrame, frameFields, toHex } from "../../datapath/packet/codec.ts";
import { datapathName, type Names } from "../trace/names.ts";
import { counted, indent, type Line } from "../trace/terminal.ts";

/** The Geneve option in which OVN sends the logical ports. */
const OVN_OPTION = { optionClass: 0x0102, type: 0x80, size: 4 };
const NUMBER_WIDTH = 5;

interface LogicalPlace {
  readonly datapath: number | string;
  readonly inport: number | string;
  readonly outport: number | string;
}

interface FrameView {
  readonly names: Names | undefined;
  /** Times are shown from this one. */
  readonly start: number;
  readonly fields: boolean;
}

export function frameLines({ number, time, frame, missing }: CapturedFrame, view: FrameView): Line[] {
  const place = logicalPlace(frame, view.names);
  const line: Line = [
    ["faint", `${String(number).padStart(NUMBER_WIDTH)} ${((time - view.start) / 1000).toFixed(6)}  `],
    describeFrame(frame),
    ["stage", place ? `  [datapath ${place.datapath}, inport ${place.inport}, outport ${place.outport}]` : ""],
    ["changed", missing > 0 ? `  [${counted(missing, "byte")} not captured]` : ""],
  ];
  const fields = view.fields ? frameFields(frame).filter(({ length }) => length > 0) : [];
  const width = fields.reduce((most, { name }) => Math.max(most, name.length), 0);
  const details = fields.map(({ name, value }): Line => [["faint", name.padEnd(width + 2)], value]);
  return [line, ...indent(details, NUMBER_WIDTH + 3)];
}

export function frameJson({ number, time, frame, missing }: CapturedFrame, names: Names | undefined): object {
  return {
    number,
    time: time / 1000,
    summary: describeFrame(frame),
    hex: toHex(frame),
    missing: missing || undefined,
    ovn: logicalPlace(frame, names),
    fields: frameFields(frame),
  };
}

/** Tunnel keys, or the names that they have in the lab. */
function logicalPlace(frame: Uint8Array, names: Names | undefined): LogicalPlace | undefined {
  const keys = tunnelKeys(frame);
  if (!keys) return undefined;
  const datapath = names?.datapath(keys.datapath);
  return {
    datapath: datapath ? datapathName(datapath) : keys.datapath,
    inport: names?.port(datapath, keys.inport) ?? keys.inport,
    outport: names?.port(datapath, keys.outport) ?? keys.outport,
  };
}

/** As ovn-architecture(7) lays them out. A VXLAN header does not say which of two layouts it has. */
function tunnelKeys(frame: Uint8Array): Record<keyof LogicalPlace, number> | undefined {
  const { type, key = 0n, options = [] } = decodeFrame(frame).tunnel ?? {};
  const datapath = Number(key & 0xff_ffffn);
  if (type === "stt")
    return { datapath, inport: Number((key >> 40n) & 0x7fffn), outport: Number((key >> 24n) & 0xffffn) };
  const option = options.find((each) => each.optionClass === OVN_OPTION.optionClass && each.type === OVN_OPTION.type);
  if (option?.data.length !== OVN_OPTION.size) return undefined;
  const ports = viewOf(option.data);
  return { datapath, inport: ports.getUint16(0) & 0x7fff, outport: ports.getUint16(2) };
}
