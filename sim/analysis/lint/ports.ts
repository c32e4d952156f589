/** Switch ports that lack what their type needs. */
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { readAddress } from "../../northd/model/addresses.ts";
import { switchWith, type Switch, uplinksOf } from "../../northd/model/switch.ts";
import type { Survey } from "./survey.ts";

type Fault = readonly [what: string, fix: string];

/** The options without which a port of each type does nothing. */
const NEEDED_OPTIONS: ReadonlyMap<string, readonly string[]> = new Map([
  ["", []],
  ["router", []],
  ["remote", []],
  ["external", []],
  ["localport", []],
  ["localnet", ["network_name"]],
  ["l2gateway", ["network_name", "l2gateway-chassis"]],
  ["virtual", ["virtual-ip", "virtual-parents"]],
  ["vtep", ["vtep-physical-switch", "vtep-logical-switch"]],
]);

export function checkPorts(survey: Survey): void {
  const tags = new Map<string, string>();
  for (const owner of survey.switches) {
    for (const port of owner.row.ports) {
      const fault =
        sharingFault(survey, owner, port) ?? typeFault(survey, owner, port) ?? containerFault(survey, port, tags);
      if (fault)
        survey.report(
          "port-incomplete",
          port,
          `${port.type ? `${port.type} ` : ""}port ${port.name} ${fault[0]}`,
          fault[1],
        );
    }
  }
}

function sharingFault({ context }: Survey, owner: Switch, port: LogicalSwitchPort): Fault | undefined {
  const home = switchWith(context, port);
  return home === owner.row ? undefined : [`is on both ${home?.name} and ${owner.name}`, "Keep it on one switch."];
}

function typeFault({ context, nb }: Survey, owner: Switch, port: LogicalSwitchPort): Fault | undefined {
  const { type, options } = port;
  const needed = NEEDED_OPTIONS.get(type);
  if (!needed)
    return ["has a type that OVN does not know", didYouMean(type, NEEDED_OPTIONS.keys()) ?? "A VIF has an empty type."];
  const missing = needed.find((key) => !options.get(key));
  if (missing) return [`has no options:${missing}`, `Set options:${missing}.`];
  if ((type === "localnet" || type === "l2gateway") && port.addresses.length === 0) {
    return ["has no addresses, so no unicast frame is sent to its network", "Set its addresses to unknown."];
  }
  if (type === "external" && !port.ha_chassis_group)
    return ["has no HA chassis group to serve it", "Set its ha_chassis_group."];
  if (type === "external" && uplinksOf(context, owner.row).localnetPorts.length === 0) {
    return [`is on switch ${owner.name}, which has no localnet port`, "Add a localnet port for the machine's network."];
  }
  if (type !== "virtual") return undefined;
  if (!readAddress(options.get("virtual-ip") ?? ""))
    return ["has a virtual-ip that is not an address", "Give one address, without a prefix length."];
  const stranger = options
    .get("virtual-parents")
    ?.split(",")
    .find((name) => {
      const parent = nb.find("Logical_Switch_Port", "name", name);
      return !parent || switchWith(context, parent) !== owner.row;
    });
  if (stranger === undefined) return undefined;
  return [
    `has parent ${JSON.stringify(stranger)}, which is not a port of ${owner.name}`,
    "List ports of the same switch, with commas and no spaces.",
  ];
}

function containerFault(
  { nb }: Survey,
  { name, parent_name: parent, tag }: LogicalSwitchPort,
  tags: Map<string, string>,
): Fault | undefined {
  if (!parent) return undefined;
  if (!nb.find("Logical_Switch_Port", "name", parent))
    return [`has parent ${parent}, which does not exist`, "Name the port of the VM that holds it."];
  if (tag === undefined) return [`has parent ${parent} but no VLAN tag`, "Set tag_request, to 0 for any free tag."];
  const other = tags.get(`${tag} ${parent}`);
  tags.set(`${tag} ${parent}`, other ?? name);
  return other === undefined
    ? undefined
    : [`has tag ${tag} on ${parent}, and so has ${other}`, "Give each container of a VM its own tag."];
}
