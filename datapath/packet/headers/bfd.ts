import { concatBytes } from "../bytes.ts";
import type { Bfd, BfdState } from "../layers.ts";
import { hex, type Reader } from "./reader.ts";
import { be32 } from "./writer.ts";

const SIZE = 24;
const VERSION = 1;
const POLL = 0x20;
const FINAL = 0x10;
const STATES: readonly BfdState[] = ["admin_down", "down", "init", "up"];

export function decodeBfd(reader: Reader): void {
  if (reader.remaining < SIZE || reader.bytes[reader.at] >> 5 !== VERSION) return;
  const diagnostic = reader.number("bfd.version_diagnostic", 1, hex) & 0x1f;
  const flags = reader.number("bfd.state_flags", 1, hex);
  const multiplier = reader.number("bfd.multiplier", 1);
  reader.number("bfd.length", 1);
  reader.layers.bfd = {
    state: STATES[flags >> 6],
    diagnostic,
    poll: (flags & POLL) !== 0,
    final: (flags & FINAL) !== 0,
    multiplier,
    myDiscriminator: reader.number("bfd.my_discriminator", 4, hex),
    yourDiscriminator: reader.number("bfd.your_discriminator", 4, hex),
    minTx: reader.number("bfd.min_tx", 4),
    minRx: reader.number("bfd.min_rx", 4),
  };
  reader.number("bfd.min_echo_rx", 4);
}

export function encodeBfd(bfd: Bfd): Uint8Array {
  const flags = (STATES.indexOf(bfd.state) << 6) | (bfd.poll ? POLL : 0) | (bfd.final ? FINAL : 0);
  const words = [bfd.myDiscriminator, bfd.yourDiscriminator, bfd.minTx, bfd.minRx, 0];
  return concatBytes([[(VERSION << 5) | (bfd.diagnostic ?? 0), flags, bfd.multiplier, SIZE], words.flatMap(be32)]);
}
