/** Chooses the address and ports that a new connection is translated to. */
import { finish, mix, type Random } from "../base/random.ts";
import type { Nat, Range } from "../openflow/action.ts";
import type { IpAddress } from "../packet/address.ts";
import { toWords } from "../packet/bytes.ts";
import { type ConnectionTable, NOT_FOUND } from "./table.ts";
import { addressWords, hashTuple, hasPorts, Tuple } from "./tuple.ts";

/** Ports are tried in runs of these lengths: the first from the preferred port, the others from random ones. */
const PORT_SEARCH_RUNS = [128, 64, 32, 16, 8];

const PORT_CLASSES = {
  system: { min: 1, max: 511 },
  privileged: { min: 600, max: 1023 },
  ephemeral: { min: 1024, max: 0xffff },
} as const;

/** Where each port of the original direction lies in the reply tuple's `ports`. */
const Shift = { source: 0, destination: 16 } as const;

/** A source port that must change stays within its class. */
function classOf(port: number): Range<number> {
  if (port <= PORT_CLASSES.system.max) return PORT_CLASSES.system;
  return port <= PORT_CLASSES.privileged.max ? PORT_CLASSES.privileged : PORT_CLASSES.ephemeral;
}

function setPort(reply: Int32Array, shift: number, port: number): void {
  reply[Tuple.ports] = (reply[Tuple.ports] & ~(0xffff << shift)) | (port << shift);
}

export class NatBinder {
  private readonly table: ConnectionTable;
  private readonly random: Random;

  constructor(table: ConnectionTable, random: Random) {
    this.table = table;
    this.random = random;
  }

  /** Changes `reply`, the plain reverse of `original`, as `nat` asks. False if every choice is taken. */
  bind(original: Int32Array, reply: Int32Array, nat: Nat): boolean {
    const { addresses, ports } = nat;
    const isSource = nat.direction === "src";
    const hash = finish(mix(this.random.seed, hashTuple(original, 0)));
    if (addresses && addresses.min.value !== 0n) {
      setAddress(reply, isSource ? Tuple.dst : Tuple.src, addresses, nat.persistent ? this.hashClient(original) : hash);
    }
    if (!hasPorts(original[Tuple.kind])) return this.isFree(reply);
    if (ports) {
      const shift = isSource ? Shift.source : Shift.destination;
      const choice = nat.portChoice === "random" ? this.random.uint32() : finish(hash);
      setPort(reply, shift, ports.min + (choice % (ports.max - ports.min + 1)));
      if (this.findFreePort(reply, shift, ports)) return true;
      if (isSource) return false;
    }
    return this.findFreePort(reply, Shift.source, classOf(original[Tuple.ports] >>> 16));
  }

  private hashClient(original: Int32Array): number {
    let hash = this.random.seed;
    for (let index = 0; index < addressWords(original[Tuple.kind]); index++)
      hash = mix(hash, original[Tuple.src + 2 * index]);
    return finish(hash);
  }

  private isFree(reply: Int32Array): boolean {
    return this.table.find(reply) === NOT_FOUND;
  }

  /** Starts from the port that `reply` has, and leaves that one if it finds none. */
  private findFreePort(reply: Int32Array, shift: number, { min, max }: Range<number>): boolean {
    const preferred = (reply[Tuple.ports] >>> shift) & 0xffff;
    const size = max - min + 1;
    let port = preferred;
    for (const run of PORT_SEARCH_RUNS) {
      for (let tries = Math.min(run, size); tries > 0; tries--) {
        setPort(reply, shift, port);
        if (this.isFree(reply)) return true;
        port = port >= min && port < max ? port + 1 : min;
      }
      if (run >= size) break;
      port = min + this.random.below(size);
    }
    setPort(reply, shift, preferred);
    return false;
  }
}

function setAddress(tuple: Int32Array, side: number, { min, max }: Range<IpAddress>, hash: number): void {
  const address = max.value > min.value ? min.value + (BigInt(hash) % (max.value - min.value + 1n)) : min.value;
  toWords(address, addressWords(tuple[Tuple.kind])).forEach((word, index) => (tuple[side + 2 * index] = word));
}
