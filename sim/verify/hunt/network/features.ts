import { routerBalancer, switchBalancer } from "./balancers.ts";
import type { Cloud } from "./cloud.ts";
import { destinationNat, forcedSourceNat, sourceNat } from "./nat.ts";
import {
  deletePort,
  disablePort,
  dynamicPort,
  externalPort,
  portSecurity,
  redeclare,
  requestChassis,
  virtualPort,
} from "./ports.ts";
import { gatewayMtu, moveGateway, policy, routerOption, staticRoute } from "./routes.ts";
import { changeMembers, lockOut, securityGroup, statefulAcl, statelessAcl } from "./security.ts";
import { advertisements, dhcp, dns, globalOption, marking, snooping } from "./services.ts";

export type Feature = (cloud: Cloud) => void;

/** The share of networks that have each, and how many at most. With all of them at once, little would get through. */
export const FEATURES: readonly (readonly [share: number, most: number, add: Feature])[] = [
  [0.1, 1, virtualPort],
  [0.06, 1, dynamicPort],
  [0.08, 1, externalPort],
  [0.75, 3, sourceNat],
  [0.7, 4, destinationNat],
  [0.55, 3, switchBalancer],
  [0.55, 3, routerBalancer],
  [0.3, 2, forcedSourceNat],
  [0.35, 4, staticRoute],
  [0.25, 3, policy],
  [0.2, 1, gatewayMtu],
  [0.25, 2, routerOption],
  [0.35, 4, statelessAcl],
  [0.55, 6, statefulAcl],
  [0.3, 1, securityGroup],
  [0.25, 3, dhcp],
  [0.15, 2, dns],
  [0.15, 2, advertisements],
  [0.15, 2, marking],
  [0.1, 1, snooping],
  [0.2, 2, globalOption],
  [0.08, 1, disablePort],
  [0.05, 1, requestChassis],
];

/** What may not be added later, because it would need a VIF plugged or an address that is taken. */
export const ONLY_AT_FIRST: readonly Feature[] = [dynamicPort];

/** What may also happen to a running network. */
export const CHANGES: readonly Feature[] = [
  changeMembers,
  statelessAcl,
  lockOut,
  lockOut,
  moveGateway,
  redeclare,
  portSecurity,
  disablePort,
  deletePort,
];
