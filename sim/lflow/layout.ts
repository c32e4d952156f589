/** Where OVN's pipelines live among OpenFlow tables and registers, after ovn-architecture(7). */

const STAGES_PER_PIPELINE = 24;

export type TableLayout = ReturnType<typeof tableLayout>;

/** The table numbers. They stretch when a southbound database brings a longer pipeline than ours. */
export function tableLayout(ingressStages: number = 0, egressStages: number = 0): Readonly<Record<TableName, number>> {
  const output = 8 + Math.max(ingressStages, STAGES_PER_PIPELINE);
  const egress = output + 8;
  const after = egress + Math.max(egressStages, STAGES_PER_PIPELINE);
  return {
    physicalToLogical: 0,
    ingress: 8,
    remoteOutput: output,
    localOutput: output + 1,
    checkLoopback: output + 2,
    egress,
    saveInPort: after,
    logicalToPhysical: after + 1,
    macBinding: after + 2,
    macLookup: after + 3,
    checkHairpin: after + 4,
    checkHairpinReply: after + 5,
    snatHairpin: after + 6,
    getFdb: after + 7,
    lookupFdb: after + 8,
    checkInPortSecurity: after + 9,
    checkInPortSecurityNd: after + 10,
    checkOutPortSecurity: after + 11,
    ecmpNextHopMac: after + 12,
    ecmpNextHop: after + 13,
    checkAffinity: after + 14,
  };
}

/** One object for all labs, so that they share the actions that are encoded for it. */
export const USUAL_LAYOUT: TableLayout = tableLayout();

export type TableName =
  | "physicalToLogical"
  | "ingress"
  | "remoteOutput"
  | "localOutput"
  | "checkLoopback"
  | "egress"
  | "saveInPort"
  | "logicalToPhysical"
  | "macBinding"
  | "macLookup"
  | "checkHairpin"
  | "checkHairpinReply"
  | "snatHairpin"
  | "getFdb"
  | "lookupFdb"
  | "checkInPortSecurity"
  | "checkInPortSecurityNd"
  | "checkOutPortSecurity"
  | "ecmpNextHopMac"
  | "ecmpNextHop"
  | "checkAffinity";

/** Registers 0 to 9 are the logical flows' own. */
export const LOGICAL_REGISTERS = 10;

/** The register that holds each piece of logical state. The datapath's key is in `metadata`. */
export const Register = { flags: 10, dnatZone: 11, snatZone: 12, portZone: 13, inport: 14, outport: 15 } as const;

/** Bits of the flags register. */
export const Flag = {
  allowLoopback: 0,
  receivedFromVtep: 1,
  forceSnatForDnat: 2,
  forceSnatForLb: 3,
  localOnly: 4,
  nestedContainer: 5,
  lookupMac: 6,
  lookupHairpin: 7,
  lookupFdb: 8,
  skipSnatForLb: 9,
  localport: 10,
  useSnatZone: 11,
  portSecurityFailed: 12,
  lookupEcmpNextHop: 13,
  useAffinity: 14,
} as const;
