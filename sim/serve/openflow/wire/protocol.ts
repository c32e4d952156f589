/** The numbers by which OpenFlow and its extensions name versions, messages and errors. */

export const Version = { of10: 1, of13: 4, of14: 5, of15: 6 } as const;

/** As the Bridge table's `protocols` column has them. */
export const VERSION_NAMES: ReadonlyMap<string, number> = new Map([
  ["OpenFlow10", Version.of10],
  ["OpenFlow13", Version.of13],
  ["OpenFlow14", Version.of14],
  ["OpenFlow15", Version.of15],
]);

export const HEADER_BYTES = 8;
export const MAX_MESSAGE_BYTES = 0xffff;
export const NICIRA = 0x2320;
export const ONF = 0x4f4e4600;
export const EXPERIMENTER = 0xffff;
/** No buffer, any group, or every meter. */
export const NONE = 0xffff_ffff;
export const ALL_TABLES = 0xff;

// prettier-ignore
const COMMON = {
  hello: 0, error: 1, echo: 2, echoReply: 3, vendor: 4, features: 5, featuresReply: 6, getConfig: 7, getConfigReply: 8,
  setConfig: 9, packetIn: 10, flowRemoved: 11, portStatus: 12, packetOut: 13, flowMod: 14,
};
// prettier-ignore
const OLD_TYPES = {
  ...COMMON, portMod: 15, multipart: 16, multipartReply: 17, barrier: 18, barrierReply: 19,
};
// prettier-ignore
const NEW_TYPES = {
  ...COMMON, groupMod: 15, portMod: 16, multipart: 18, multipartReply: 19, barrier: 20, barrierReply: 21,
  role: 24, roleReply: 25, getAsync: 26, getAsyncReply: 27, setAsync: 28,
  meterMod: 29, roleStatus: 30, bundleControl: 33, bundleAdd: 34,
};
// prettier-ignore
const NICIRA_TYPES = {
  nxRole: 10, nxRoleReply: 11, setFlowFormat: 12, nxFlowMod: 13, nxFlowRemoved: 14, flowModTableId: 15,
  setPacketInFormat: 16, nxPacketIn: 17, flowAge: 18, nxSetAsync: 19, setControllerId: 20, tlvMod: 24, tlvTable: 25,
  tlvTableReply: 26, nxSetAsync2: 27, flushZone: 29, nxPacketIn2: 30, groupMod: 31, flushConnections: 32,
};
const ONF_TYPES = { bundleControl: 2300, bundleAdd: 2301 };

export type MessageType = keyof typeof NEW_TYPES | keyof typeof NICIRA_TYPES;

type Numbers = Partial<Record<MessageType, number>>;

function standardTypes(version: number): Numbers {
  if (version === Version.of13) return { ...NEW_TYPES, bundleControl: undefined, bundleAdd: undefined };
  return version === Version.of10 ? OLD_TYPES : NEW_TYPES;
}

const VENDORS = new Map<number, Numbers>([
  [NICIRA, NICIRA_TYPES],
  [ONF, ONF_TYPES],
]);

export function isKnownVendor(vendor: number): boolean {
  return VENDORS.has(vendor);
}

export function typeNamed(version: number, number: number, vendor?: number): MessageType | undefined {
  const numbers = vendor === undefined ? standardTypes(version) : VENDORS.get(vendor);
  return (Object.keys(numbers ?? {}) as MessageType[]).find((type) => numbers?.[type] === number);
}

/** A standard type, or else a vendor and its subtype. */
export function numbersOf(version: number, type: MessageType): [number: number, vendor?: number] {
  const standard = standardTypes(version)[type];
  if (standard !== undefined) return [standard];
  const vendor = type in NICIRA_TYPES ? NICIRA : ONF;
  return [VENDORS.get(vendor)?.[type] as number, vendor];
}
