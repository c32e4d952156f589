/** Kinds of MAC, given as 48-bit numbers. */
import { Word } from "../../packet/key.ts";
import { ArpOp, EthType } from "../../packet/protocols.ts";
import type { WorkingKey } from "../translate/working-key.ts";

const BROADCAST = 0xffff_ffff_ffff;

/** The addresses of link-local control protocols, as ranges. ovs-vswitchd.conf.db(5) lists them under forward-bpdu. */
const RESERVED: readonly (readonly [first: number, last: number])[] = [
  [0x0180_c200_0000, 0x0180_c200_000f], // IEEE 802.1: STP, pause, LACP, LLDP
  [0x00e0_2b00_0000, 0x00e0_2b00_0000], // Extreme Discovery Protocol
  [0x00e0_2b00_0004, 0x00e0_2b00_0004], // EAPS
  [0x00e0_2b00_0006, 0x00e0_2b00_0006],
  [0x0100_0c00_0000, 0x0100_0c00_0000], // Cisco ISL
  [0x0100_0ccc_ccc0, 0x0100_0ccc_ccc7], // Cisco CFM
  [0x0100_0ccc_cccc, 0x0100_0ccc_cccd], // CDP, VTP and PVST+
  [0x0100_0ccd_cdcd, 0x0100_0ccd_cdcd], // Cisco UplinkFast
];

export function readMac(working: WorkingKey, word: number): number {
  return working.read(word) * 2 ** 32 + (working.read(word + 1) >>> 0);
}

export function isGratuitousArp(working: WorkingKey): boolean {
  if (working.read(Word.ethType) !== EthType.arp || readMac(working, Word.ethDst) !== BROADCAST) return false;
  const op = working.read(Word.ipProto);
  return op === ArpOp.reply || (op === ArpOp.request && working.read(Word.ipSrc) === working.read(Word.ipDst));
}

export function isMulticast(mac: number): boolean {
  return Math.floor(mac / 2 ** 40) % 2 === 1;
}

export function isReservedMulticast(mac: number): boolean {
  return RESERVED.some(([first, last]) => mac >= first && mac <= last);
}
