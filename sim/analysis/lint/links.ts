/** Router ports, and the links between routers and switches. */
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { LogicalRouterPort, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { readMac, readNetwork } from "../../northd/model/addresses.ts";
import { asksForGateway, type Router } from "../../northd/model/router.ts";
import { hostsOf, isEnabled } from "../../northd/model/switch.ts";
import { grouped } from "../lists.ts";
import type { Survey } from "./survey.ts";

export function checkLinks(survey: Survey): void {
  const ends = survey.switches.flatMap(({ ports }) => ports.filter(({ type }) => type === "router"));
  const byTarget = grouped(ends, ({ options }) => options.get("router-port"));
  for (const ports of byTarget.values()) for (const port of ports) checkSwitchEnd(survey, port, ports[0]);
  for (const router of survey.routers.filter(({ row }) => isEnabled(row))) {
    for (const port of router.row.ports) {
      checkRouterPort(survey, router, port);
      checkRouterEnd(survey, port, byTarget.get(port.name)?.[0]);
    }
  }
}

function guessPort({ nb }: Survey, name: string): string | undefined {
  return didYouMean(
    name,
    nb.rows("Logical_Router_Port").map((port) => port.name),
  );
}

function checkSwitchEnd(survey: Survey, port: LogicalSwitchPort, first: LogicalSwitchPort): void {
  const report = (fault: string, fix: string): void =>
    survey.report("dangling-peer", port, `switch port ${port.name} ${fault}`, fix);
  const name = port.options.get("router-port");
  if (name === undefined) {
    // Later versions of OVN join two switches with options:peer.
    if (!port.options.has("peer")) report("is of type router but names no router port", "Set options:router-port.");
    return;
  }
  const target = survey.nb.find("Logical_Router_Port", "name", name);
  if (!target)
    return report(
      `leads to router port ${name}, which does not exist`,
      guessPort(survey, name) ?? "Add the router port, or delete this one.",
    );
  if (port !== first)
    return report(
      `leads to router port ${name}, and so does ${first.name}`,
      "Give each switch a router port of its own.",
    );
  const isAddressed = port.addresses.some((entry) => entry === "router" || entry === "unknown");
  if (isAddressed || hostsOf(port).some(({ mac }) => mac === readMac(target.mac))) return;
  const message = `switch port ${port.name} lacks the MAC of router port ${name}, so the switch sends it no unicast frame`;
  survey.report("port-incomplete", port, message, "Set its addresses to router.");
}

function checkRouterEnd(survey: Survey, port: LogicalRouterPort, switchEnd: LogicalSwitchPort | undefined): void {
  const report = (fault: string, fix: string): void =>
    survey.report("dangling-peer", port, `router port ${port.name} ${fault}`, fix);
  if (!port.peer) {
    if (switchEnd || !isEnabled(port)) return;
    return report(
      "is attached to nothing",
      `Add a switch port of type router with options:router-port=${port.name}, or set its peer.`,
    );
  }
  if (switchEnd)
    return report(
      `has both a peer and switch port ${switchEnd.name}`,
      "Clear peer, which is only for links between two routers.",
    );
  const peer = survey.nb.find("Logical_Router_Port", "name", port.peer);
  if (!peer) {
    const isSwitchPort = survey.nb.find("Logical_Switch_Port", "name", port.peer) !== undefined;
    const fix = isSwitchPort
      ? `Clear peer, and set options:router-port on ${port.peer}.`
      : guessPort(survey, port.peer);
    return report(`has peer ${port.peer}, which is not a router port`, fix ?? "Add that port, or clear peer.");
  }
  if (peer.peer !== port.name)
    report(`has peer ${peer.name}, which does not name it in return`, `Set peer=${port.name} on ${peer.name}.`);
}

function checkRouterPort(survey: Survey, router: Router, port: LogicalRouterPort): void {
  const title = `router port ${port.name}`;
  const network = port.networks.find((text) => !text.includes("/") || !readNetwork(text));
  const word = readMac(port.mac) ? network : port.mac;
  if (word !== undefined) {
    survey.report(
      "address-invalid",
      port,
      `${title} has ${JSON.stringify(word)}, which OVN cannot read`,
      "It needs a MAC, and networks as ADDRESS/LENGTH.",
    );
  } else if (!router.ports.has(port.name)) {
    const message = `${title} is left out of ${router.name}, because a switch or another router has a port of that name`;
    survey.report("port-incomplete", port, message, "Give every port a name of its own.");
  } else if (router.chassis !== undefined && asksForGateway(port)) {
    const message = `the gateway chassis of ${title} are ignored, because options:chassis pins ${router.name} to ${router.chassis}`;
    survey.report("port-incomplete", port, message, "Keep either options:chassis or the gateway chassis.");
  }
}
