/** How OVN spells the settings of a router advertisement, in `put_nd_ra_opts` and in a Port_Binding's options. */
import { parsePrefix } from "../../datapath/packet/address.ts";
import { AdvertisementFlag, type AdvertisementOption, Preference } from "../../datapath/packet/router-advertisement.ts";

export const ADDRESS_MODES: ReadonlyMap<string, number> = new Map([
  ["slaac", 0],
  ["dhcpv6_stateful", AdvertisementFlag.managed],
  ["dhcpv6_stateless", AdvertisementFlag.otherConfiguration],
]);

export const PREFERENCES: ReadonlyMap<string, number> = new Map([
  ["MEDIUM", Preference.medium],
  ["HIGH", Preference.high],
  ["LOW", Preference.low],
]);

/** Reads a list such as `HIGH-fd01::/48,LOW-fd02::/96`, leaving out entries that hold no IPv6 prefix. */
export function routeOptions(text: string): AdvertisementOption[] {
  return text.split(",").flatMap((entry) => {
    const [level, route = ""] = entry.split("-");
    const prefix = parsePrefix(route);
    if (prefix?.version !== 6) return [];
    return [{ kind: "route", prefix, preference: PREFERENCES.get(level) ?? Preference.medium }];
  });
}

export function searchListOption(text: string): AdvertisementOption {
  return { kind: "searchList", domains: text.split(",").filter((domain) => domain !== "") };
}
