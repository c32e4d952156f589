import type { IpAddress } from "../packet/address.ts";
import type { Key } from "../packet/key.ts";
import { addressWords, holdsWords } from "./tunnel.ts";

/** Its list is replaced, and never changed. */
export interface AddressOwner {
  readonly addresses: readonly IpAddress[];
}

/** A switch's underlay addresses as words, converted again only when they change. */
export class LocalAddresses {
  private readonly owner: AddressOwner;
  private known: readonly IpAddress[] | undefined = undefined;
  private ipv4: readonly Int32Array[] = [];
  private ipv6: readonly Int32Array[] = [];

  constructor(owner: AddressOwner) {
    this.owner = owner;
  }

  first(isIpv6: boolean): Int32Array | undefined {
    return this.all(isIpv6).at(0);
  }

  /** Whether the address at `at` in `key` is one of them. */
  includes(key: Key, at: number, isIpv6: boolean): boolean {
    const all = this.all(isIpv6);
    for (let index = 0; index < all.length; index++) if (holdsWords(key, at, all[index])) return true;
    return false;
  }

  private all(isIpv6: boolean): readonly Int32Array[] {
    if (this.known !== this.owner.addresses) this.convert(this.owner.addresses);
    return isIpv6 ? this.ipv6 : this.ipv4;
  }

  private convert(addresses: readonly IpAddress[]): void {
    this.known = addresses;
    this.ipv4 = addresses.filter(({ version }) => version === 4).map(addressWords);
    this.ipv6 = addresses.filter(({ version }) => version === 6).map(addressWords);
  }
}
