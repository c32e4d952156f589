import type { IpAddress } from "../packet/address.ts";
import type { Key } from "../packet/key.ts";
import { addressWords, holdsWords } from "./tunnel.ts";

/** A switch's underlay addresses as words, converted again only when they change. */
export class LocalAddresses {
  private readonly read: () => readonly IpAddress[];
  private known: readonly IpAddress[] = [];
  private words: readonly Int32Array[] = [];

  constructor(read: () => readonly IpAddress[]) {
    this.read = read;
  }

  first(isIpv6: boolean): Int32Array | undefined {
    for (const words of this.current()) if (words.length === (isIpv6 ? 4 : 1)) return words;
    return undefined;
  }

  /** Whether the address at `at` in `key` is one of them. */
  includes(key: Key, at: number, isIpv6: boolean): boolean {
    for (const words of this.current())
      if (words.length === (isIpv6 ? 4 : 1) && holdsWords(key, at, words)) return true;
    return false;
  }

  private current(): readonly Int32Array[] {
    const addresses = this.read();
    let same = 0;
    while (same < addresses.length && addresses[same] === this.known[same]) same++;
    if (same < Math.max(addresses.length, this.known.length)) {
      this.known = [...addresses];
      this.words = addresses.map(addressWords);
    }
    return this.words;
  }
}
