import { formatIp } from "../../datapath/packet/address.ts";
import { read32 } from "../../datapath/packet/bytes.ts";
import { decodeFrame, toHex } from "../../datapath/packet/codec.ts";
import type { TunnelHeader } from "../../datapath/packet/layers.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { TunnelStep } from "./model.ts";
import type { Names } from "./names.ts";

const OVN_OPTION = { optionClass: 0x0102, type: 0x80 } as const;

interface OvnKeys {
  readonly datapath: number;
  readonly inport?: number;
  readonly outport?: number;
}

/** Reads a tunnel's header from its bytes. `datapath` is the one that OVN was sending on, if it was OVN. */
export function tunnelStep(frame: Uint8Array, datapath: DatapathBinding | undefined, names: Names): TunnelStep {
  const { ip, tunnel } = decodeFrame(frame);
  return {
    kind: "tunnel",
    type: tunnel?.type ?? "tunnel",
    src: ip ? formatIp(ip.src) : "",
    dst: ip ? formatIp(ip.dst) : "",
    fields: !tunnel ? [] : datapath ? ovnFields(ovnKeys(tunnel, datapath), names) : plainFields(tunnel),
    hex: toHex(frame),
  };
}

/** The encodings of ovn-architecture(7). */
function ovnKeys({ type, key = 0n, options = [] }: TunnelHeader, { tunnel_key }: DatapathBinding): OvnKeys {
  const bits = (offset: number, count: number): number => Number(BigInt.asUintN(count, key >> BigInt(offset)));
  if (type === "stt") return { datapath: bits(0, 24), outport: bits(24, 16), inport: bits(40, 15) };
  // A VTEP gateway knows no logical ports, so the VNI that it is sent is the datapath's key alone.
  if (type === "vxlan" && bits(0, 24) !== tunnel_key)
    return { datapath: bits(0, 12), outport: vxlanPort(bits(12, 12)) };
  const option = options.find(
    ({ optionClass, type }) => optionClass === OVN_OPTION.optionClass && type === OVN_OPTION.type,
  );
  const ports = option && read32(option.data, 0);
  const datapath = bits(0, 24);
  return ports === undefined ? { datapath } : { datapath, inport: ports >>> 16, outport: ports & 0xffff };
}

/** In twelve bits, the top one marks a multicast group. */
function vxlanPort(bits: number): number {
  return bits & 0x800 ? 0x8000 | (bits & 0x7ff) : bits;
}

function ovnFields({ datapath: key, inport, outport }: OvnKeys, names: Names): TunnelStep["fields"] {
  const datapath = names.datapath(key);
  const fields = [{ name: "datapath", value: `${key}`, meaning: datapath && names.label(datapath).name }];
  if (inport !== undefined) fields.push({ name: "inport", value: `${inport}`, meaning: names.port(datapath, inport) });
  if (outport !== undefined)
    fields.push({ name: "outport", value: `${outport}`, meaning: names.port(datapath, outport) });
  return fields;
}

function plainFields({ key, options = [] }: TunnelHeader): TunnelStep["fields"] {
  return [
    ...(key === undefined ? [] : [{ name: "key", value: key.toString() }]),
    ...options.map(({ optionClass, type, data }) => ({
      name: `option 0x${optionClass.toString(16)}/0x${type.toString(16)}`,
      value: `0x${toHex(data)}`,
    })),
  ];
}
