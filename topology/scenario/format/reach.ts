/** The keys of a step that tries every pair from two groups. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Text } from "../scenario.ts";
import { oneOf, optional, record, refine, required, several, type Shape } from "../shape.ts";
import { type ServiceRange, serviceRange } from "./services.ts";
import { placedText } from "./values.ts";

export interface ReachQuestion {
  /** Ports, hosts, port groups and switches; and for `to`, addresses. Without any, everybody. */
  readonly from: readonly Text[];
  readonly to: readonly Text[];
  /** Without any, all of ICMP, TCP and UDP. */
  readonly services: readonly ServiceRange[];
  readonly except: readonly ServiceRange[];
  readonly ipVersion: 4 | 6 | undefined;
}

const keys = record("a reach step", {
  from: required(several(placedText), "Ports, hosts, port groups or switches."),
  to: required(several(placedText), "Ports, hosts, port groups, switches or addresses."),
  services: optional(several(serviceRange), "What to try. By default, ICMP and every TCP and UDP port.", []),
  except: optional(several(serviceRange), "What not to try.", []),
  family: optional(oneOf("ipv4", "ipv6"), "Try only this IP version."),
});

export const reachQuestion: Shape<ReachQuestion> = refine(keys, ({ from, to, services, except, family }) => {
  if (from.length === 0 || to.length === 0) throw new InputError('"from" and "to" must each name somebody');
  return { from, to, services, except, ipVersion: family && (family === "ipv4" ? 4 : 6) };
});
