import { forEach, type JobKind, once } from "../engine/jobs.ts";
import { warnOfBadMembers } from "../support/members.ts";
import { syncDns, syncMeter, syncStaticMacBinding, syncTemplateVariables } from "./copies.ts";
import { syncDatapaths } from "./datapaths.ts";
import { assignDynamicAddresses } from "./dynamic-addresses.ts";
import { syncOptions, syncSequenceNumbers } from "./global.ts";
import { syncReferringChassis } from "./ha-groups.ts";
import { expireLearnedMacs, expireListeners, expireMacBindings } from "./learned.ts";
import { syncLoadBalancers, syncServiceMonitors } from "./load-balancers.ts";
import { warnOfBadMatch } from "./matches.ts";
import { syncRouterGroups, syncSnooping, syncSwitchGroups } from "./multicast-groups.ts";
import { syncRouterPorts } from "./router-ports.ts";
import { syncAddressSet, syncPortGroup, syncVipSets } from "./sets.ts";
import { syncSwitchPorts } from "./switch-ports.ts";
import { assignTags } from "./tags.ts";

/** All that northd writes, other than logical flows. Each phase reads what the earlier ones wrote. */
export const PHASES: readonly (readonly JobKind[])[] = [
  [forEach("NB_Global", syncOptions), once(syncDatapaths)],
  [forEach("Logical_Switch", assignDynamicAddresses), forEach("Logical_Switch", assignTags)],
  [forEach("Logical_Switch", syncSwitchPorts), forEach("Logical_Router", syncRouterPorts)],
  [
    forEach("Logical_Switch", syncSwitchGroups),
    forEach("Logical_Switch", syncSnooping),
    forEach("Logical_Router", syncRouterGroups),
    forEach("Logical_Router", syncVipSets),
    forEach("Address_Set", syncAddressSet),
    forEach("Port_Group", syncPortGroup),
    once(syncLoadBalancers),
    forEach("Load_Balancer", syncServiceMonitors),
    forEach("DNS", syncDns),
    forEach("Meter", syncMeter),
    forEach("Static_MAC_Binding", syncStaticMacBinding),
    forEach("Chassis_Template_Var", syncTemplateVariables),
    forEach("Address_Set", warnOfBadMembers),
    forEach("ACL", warnOfBadMatch),
    forEach("QoS", warnOfBadMatch),
    forEach("Logical_Router_Policy", warnOfBadMatch),
    once(syncReferringChassis),
    once(expireMacBindings),
    once(expireLearnedMacs),
    once(expireListeners),
  ],
  [forEach("NB_Global", syncSequenceNumbers)],
];
