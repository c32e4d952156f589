import type { Warn } from "../../datapath/base/errors.ts";
import { writeNorthbound } from "../../topology/scenario/northbound.ts";
import type { Placement, Scenario } from "../../topology/scenario/scenario.ts";
import { writeSouthbound } from "../../topology/scenario/southbound.ts";
import type { Network } from "../network/network.ts";
import { type Commands, placed } from "./commands.ts";
import { restoreLearned, restoreRows, restoreSettings } from "./saved.ts";

/** Sets a network up as a scenario describes it: the machines, then the logical network, then the guests' cables. */
export function buildNetwork(scenario: Scenario, network: Network, commands: Commands, warn: Warn): void {
  const { saved } = scenario;
  if (saved) restoreRows(saved, scenario.chassis, network, warn);
  addMachines(scenario, network);
  if (saved) restoreSettings(saved, network);
  for (const { name, vsctl, ofctl, source } of scenario.chassis) {
    const target = { text: name, source };
    if (vsctl) commands.runBlock("vsctl", { ...vsctl, target });
    if (ofctl) commands.runBlock("ofctl", { ...ofctl, target });
  }
  writeNorthbound(scenario, network.nb);
  if (scenario.nbctl) commands.runBlock("nbctl", scenario.nbctl);
  writeSouthbound(scenario, network.sb);
  if (scenario.sbctl) commands.runBlock("sbctl", scenario.sbctl);
  for (const { name, vtepctl, source } of scenario.vteps) {
    if (vtepctl) commands.runBlock("vtepctl", { ...vtepctl, target: { text: name, source } });
  }
  plug(scenario.vifs, network);
  network.settle();
  if (saved) restoreLearned(saved, network);
}

function addMachines({ chassis, vteps, hosts, links }: Scenario, network: Network): void {
  for (const spec of chassis) placed(spec.source, () => network.addChassis(spec));
  for (const spec of vteps) placed(spec.source, () => network.addVtep(spec));
  for (const { name, network: provider, vtep, source } of hosts) {
    if (vtep) placed(source, () => network.addVtepHost(name, vtep.gateway, vtep.port));
    else if (provider !== undefined) placed(source, () => network.addHost(name, provider));
  }
  for (const spec of links) placed(spec.source, () => network.links.add(spec));
}

export function plug(placements: readonly Placement[], network: Network): void {
  for (const { port, chassis } of placements) {
    placed(chassis.source, () => network.plug(port.text, chassis.text, port.source));
  }
}
