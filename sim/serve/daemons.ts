/** Which of OVN's daemons a served lab runs. Its scenario may leave the whole network for clients to build. */
import type { Scenario } from "../../topology/scenario/scenario.ts";
import type { LiveLab } from "./live-lab.ts";

export function forClients(scenario: Scenario): Scenario {
  const { usesNorthd, usesOvn, logicalFlows, sbctl, saved, chassis } = scenario;
  const writesOwnFlows = (logicalFlows ?? sbctl ?? saved) !== undefined;
  const makesOwnBridges = chassis.some(({ vsctl, ofctl }) => ofctl ?? vsctl?.text.includes("add-br"));
  return { ...scenario, usesNorthd: usesNorthd || !writesOwnFlows, usesOvn: usesOvn || !makesOwnBridges };
}

export function warnOfIdleNorthbound({ lab: { scenario }, network, reporter }: LiveLab): void {
  if (scenario.usesNorthd && scenario.usesOvn) return;
  const stop = network.nb.subscribe(() => {
    stop();
    reporter.warn({
      message: `northbound changes move no frames, because this lab runs no ${scenario.usesOvn ? "northd" : "controllers"}`,
      hint: "Give the scenario some northbound configuration, such as a switch.",
    });
  });
}
