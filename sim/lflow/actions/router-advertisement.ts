/** `put_nd_ra_opts`. */
import { InputError } from "../../../datapath/base/errors.ts";
import { prefixLength } from "../../../datapath/packet/address.ts";
import {
  AdvertisementFlag,
  type AdvertisementOption,
  type RouterAdvertisement,
} from "../../../datapath/packet/router-advertisement.ts";
import { ADDRESS_MODES, PREFERENCES, routeOptions, searchListOption } from "../advertisement-settings.ts";
import type { Lexer } from "../syntax/lexer.ts";
import type { Integer, Notation } from "../syntax/number.ts";
import { keyword, namedArguments, quoted, required } from "./arguments.ts";
import type { Calls } from "./declaration.ts";

function constant(lexer: Lexer, notation: Notation): Integer {
  const { token } = lexer;
  if (token.kind !== "integer" || token.notation !== notation) throw lexer.expected(`an ${notation} address`);
  lexer.take();
  return token;
}

function choice(lexer: Lexer, what: string, values: ReadonlyMap<string, number>): number {
  return values.get(quoted(lexer, what, (inner) => keyword(inner, what, [...values.keys()]))) ?? 0;
}

function prefixOption(lexer: Lexer, autonomous: boolean): AdvertisementOption {
  const { value, mask, offset } = constant(lexer, "ipv6");
  const length = mask === undefined ? undefined : prefixLength(6, mask);
  if (length === undefined) throw new InputError("the prefix needs a length, such as /64", { offset });
  return { kind: "prefix", prefix: { version: 6, value, length }, autonomous };
}

/** Options keep their order. A prefix is autonomous unless a stateful addr_mode came before it. */
function parseAdvertisement(lexer: Lexer): RouterAdvertisement {
  const options: AdvertisementOption[] = [];
  let mode = 0;
  let preference = 0;
  namedArguments(lexer, {
    addr_mode: () => (mode = choice(lexer, "an address mode", ADDRESS_MODES)),
    router_preference: () => (preference = choice(lexer, "a preference", PREFERENCES)),
    slla: () => options.push({ kind: "sourceMac", mac: constant(lexer, "ethernet").value }),
    mtu: () => options.push({ kind: "mtu", mtu: lexer.number("an MTU", 0, 0xffff_ffff) }),
    prefix: () => options.push(prefixOption(lexer, mode !== AdvertisementFlag.managed)),
    rdnss: () => options.push({ kind: "dnsServer", address: { version: 6, value: constant(lexer, "ipv6").value } }),
    dnssl: () => options.push(searchListOption(lexer.string("domain names"))),
    route_info: () => routeOptions(lexer.string("routes")).forEach((route) => options.push(route)),
  });
  const first = (kind: string): AdvertisementOption | undefined => options.find((option) => option.kind === kind);
  required(lexer, first("sourceMac"), "slla");
  if (mode !== AdvertisementFlag.managed) required(lexer, first("prefix"), "a prefix for hosts to make addresses from");
  return { flags: mode | preference, options };
}

export const ADVERTISEMENT_CALLS: Calls = {
  put_nd_ra_opts: {
    prerequisite: "ip6",
    resultBits: 1,
    parse({ lexer }, { storage }) {
      const advertisement = parseAdvertisement(lexer);
      return (out) => out.askController({ kind: "put_nd_ra_opts", result: storage, advertisement }, { pause: true });
    },
  },
};
