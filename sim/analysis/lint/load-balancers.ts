import { type IpPrefix, prefixContains } from "../../../datapath/packet/address.ts";
import type { LoadBalancer } from "../../../topology/ovsdb/schemas/northbound.ts";
import { isHost, readNetwork, subnet } from "../../northd/model/addresses.ts";
import { attachmentOf, linksOf } from "../../northd/model/links.ts";
import {
  backendTexts,
  readEndpoint,
  suits,
  switchVips,
  type Vip,
  vipsOf,
  vipsOn,
} from "../../northd/model/load-balancer.ts";
import { isOn } from "../../northd/model/options.ts";
import { hasGateway, type Router } from "../../northd/model/router.ts";
import { acceptsUnknown, hostsOf, type Switch } from "../../northd/model/switch.ts";
import { gatewayFix } from "./nat.ts";
import { ownersOn } from "./owners.ts";
import { type Survey, whereIs } from "./survey.ts";

export function checkLoadBalancers(survey: Survey): void {
  for (const row of survey.nb.rows("Load_Balancer")) {
    if (isOn(row.options, "template")) continue;
    checkVips(survey, row);
    checkHealthChecks(survey, row);
  }
  for (const router of survey.routers) checkGateway(survey, router);
  for (const owner of survey.switches) checkOnLink(survey, owner);
  for (const datapath of [...survey.switches, ...survey.routers]) checkConflicts(survey, datapath);
}

function titleOf({ name, _uuid }: LoadBalancer): string {
  return `load balancer ${name || _uuid.slice(0, 8)}`;
}

function checkVips(survey: Survey, row: LoadBalancer): void {
  for (const [key, list] of row.vips) {
    const vip = readEndpoint(key);
    const misfit = vip && backendTexts(list).find((text) => !suits(vip, readEndpoint(text)));
    if (!vip) {
      survey.report(
        "balancer-ignored",
        row,
        `${titleOf(row)} has VIP ${JSON.stringify(key)}, which OVN cannot read`,
        "Write ADDRESS, ADDRESS:PORT or [IPV6]:PORT.",
      );
    } else if (misfit !== undefined) {
      const fix = `Write each backend as an IPv${vip.ip.version} address ${vip.port ? "with" : "without"} a port, like its VIP.`;
      survey.report(
        "balancer-ignored",
        row,
        `${titleOf(row)} has backend ${misfit}, which does not suit VIP ${key}`,
        fix,
      );
    }
  }
}

function checkHealthChecks(survey: Survey, row: LoadBalancer): void {
  for (const check of row.health_check) {
    const report = (fault: string, fix: string): void =>
      survey.report(
        "health-check-ignored",
        check,
        `the health check of ${titleOf(row)} for ${check.vip} ${fault}`,
        fix,
      );
    const vip = vipsOf(survey.context, row).find(({ healthCheck }) => healthCheck === check);
    const unprobed = vip?.backends.find(
      ({ probe }) => !probe || !survey.nb.find("Logical_Switch_Port", "name", probe.port),
    );
    if (row.protocol === "sctp") report("is ignored, because OVN cannot probe SCTP", "Delete the health check.");
    else if (!vip) report("names none of its VIPs", "Spell its vip just as the key in vips, with the port.");
    else if (unprobed)
      report(
        `has no logical port for backend ${unprobed.ip.text}`,
        `Set ip_port_mappings:${unprobed.ip.text}=PORT:SOURCE_IP.`,
      );
  }
}

/** Harmless if every switch around the router balances the VIP itself, as OpenStack arranges. */
function checkGateway(survey: Survey, router: Router): void {
  const { context } = survey;
  const vips = hasGateway(router) ? [] : vipsOn(context, router.row);
  if (vips.length === 0 || router.ports.size === 0) return;
  const around = [...router.ports.values()].map((port) => {
    const attachment = attachmentOf(context, port);
    return new Set(attachment ? switchVips(context, attachment.switch) : []);
  });
  for (const { row } of vips.filter((vip) => !around.every((own) => own.has(vip)))) {
    const message = `${titleOf(row)} translates requests but not replies, because router ${router.name} has neither options:chassis nor a gateway port`;
    survey.report(
      "balancer-without-gateway",
      row,
      message,
      `${gatewayFix(router)} Or attach the load balancer to the clients' switches.`,
    );
  }
}

/** The networks that the switch's guests take to be on-link. */
function subnetsOf({ context, scenario }: Survey, { row, ports, config }: Switch): IpPrefix[] {
  const texts = [
    config.get("subnet"),
    ...new Set(ports.flatMap((port) => [port.dhcpv4_options?.cidr, port.dhcpv6_options?.cidr])),
  ];
  const known = [
    ...linksOf(context, row).flatMap(({ routerPort }) => routerPort.networks),
    ...texts.flatMap((text) => readNetwork(text ?? "") ?? []),
    ...ports.flatMap(({ name }) => scenario.guests.get(name)?.prefixes ?? []),
  ];
  // Where nothing says, an address beside a guest's own is on-link with all but the longest prefixes.
  const assumed = (): IpPrefix[] =>
    ports.flatMap(hostsOf).flatMap(({ ips }) => ips.map((ip) => ({ ...ip, length: ip.version === 4 ? 24 : 64 })));
  return [
    ...new Map(
      (known.length > 0 ? known : assumed())
        .filter((network) => !isHost(network))
        .map((network) => [subnet(network), network]),
    ).values(),
  ];
}

function checkOnLink(survey: Survey, owner: Switch): void {
  const vips = vipsOn(survey.context, owner.row);
  if (vips.length === 0 || !owner.ports.some(({ type }) => type === "")) return;
  const [subnets, owners] = [subnetsOf(survey, owner), ownersOn(survey, owner.row)];
  // A machine on a provider network may own the address, as a node does that of its node ports.
  const isOpen =
    owner.ports.some((port) => port.type !== "" && acceptsUnknown(port)) && survey.scenario.hosts.length === 0;
  for (const { ip, row } of isOpen ? [] : vips) {
    const network = subnets.find((each) => prefixContains(each, ip));
    if (!network || owners.has(ip.text)) continue;
    const message = `nothing answers ${ip.version === 4 ? "ARP" : "neighbor discovery"} for VIP ${ip.text} of ${titleOf(row)}, which lies inside ${subnet(network)}, the subnet of its clients on switch ${owner.name}`;
    survey.report(
      "vip-in-subnet",
      row,
      message,
      "Choose a VIP outside the subnet, or attach the load balancer to the switch's router too.",
    );
  }
}

function checkConflicts(survey: Survey, { row, name }: Switch | Router): void {
  const seen = new Map<string, Vip>();
  const backendsOf = ({ backends }: Vip): string =>
    backends
      .map(({ text }) => text)
      .sort()
      .join();
  for (const vip of vipsOn(survey.context, row)) {
    const key = vip.port ? `${vip.protocol} ${vip.text}` : vip.text;
    const first = seen.get(key) ?? vip;
    seen.set(key, first);
    if (first === vip || backendsOf(first) === backendsOf(vip)) continue;
    const message = `${titleOf(vip.row)} has VIP ${vip.text} on ${name}, and so has ${titleOf(first.row)} (${whereIs(first.row)})`;
    survey.report("vip-conflict", vip.row, message, "Put all of the VIP's backends in one load balancer.");
  }
}
