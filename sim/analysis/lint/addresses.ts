import { prefixContains } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import { readHost, readMac, readNetwork, words } from "../../northd/model/addresses.ts";
import { addressesOf, attachmentOf } from "../../northd/model/links.ts";
import { routerPortNamed } from "../../northd/model/router.ts";
import { hostsOf, isDynamic, isEnabled, type Switch } from "../../northd/model/switch.ts";
import { ownersOn } from "./owners.ts";
import { type Survey, whereIs } from "./survey.ts";

export function checkAddresses(survey: Survey): void {
  for (const owner of survey.switches) {
    checkDuplicateIps(survey, owner);
    checkDuplicateMacs(survey, owner);
    for (const port of owner.ports) {
      checkEntries(survey, owner, port);
      checkPortSecurity(survey, port);
    }
  }
  checkMacBindings(survey);
}

function checkDuplicateIps(survey: Survey, { row, name }: Switch): void {
  for (const [ip, owners] of ownersOn(survey, row)) {
    // A link-local address comes from the MAC, which is checked itself.
    if (owners.length < 2 || ip.startsWith("fe80:")) continue;
    const [first, ...others] = owners.filter(({ isShared }) => !isShared);
    for (const other of others.filter(({ holder }) => holder !== first.holder)) {
      const message = `${other.title} has ${ip}, and so has ${first.title} (${whereIs(first.row)}) on switch ${name}`;
      survey.report(
        "duplicate-ip",
        other.row,
        message,
        "Give one of them another address. For one that moves, use a virtual port.",
        other.source,
      );
    }
  }
}

function checkDuplicateMacs(survey: Survey, { ports, name }: Switch): void {
  const seen = new Map<string, LogicalSwitchPort>();
  for (const port of ports.filter((each) => each.type !== "virtual" && isEnabled(each))) {
    for (const { mac } of addressesOf(survey.context, port)) {
      const first = seen.get(mac) ?? port;
      seen.set(mac, first);
      if (first === port) continue;
      const message = `port ${port.name} has ${mac}, and so has port ${first.name} (${whereIs(first)}) on switch ${name}`;
      survey.report("duplicate-mac", port, message, "Give one of them another MAC.");
    }
  }
}

function unreadable([mac, ...ips]: readonly string[]): string | undefined {
  return readMac(mac) ? ips.find((ip) => !readNetwork(ip)) : (mac ?? "");
}

function checkEntries(survey: Survey, { config, name }: Switch, port: LogicalSwitchPort): void {
  for (const entry of port.addresses) {
    if (entry === "unknown" || entry === "router") continue;
    if (!isDynamic(entry)) {
      const word = unreadable(words(entry));
      if (word === undefined) continue;
      const message = `port ${port.name} has ${JSON.stringify(word)} in its addresses, which OVN cannot read there`;
      survey.report("address-invalid", port, message, 'Write a MAC and then IP addresses, in one string: "MAC IP".');
    } else if (!config.has("mac_only") && (readHost(port.dynamic_addresses ?? "")?.ips.length ?? 0) === 0) {
      const cause = config.has("subnet") ? "has no free address in its subnet" : "has no subnet";
      const message = `port ${port.name} gets no dynamic IP address, because switch ${name} ${cause}`;
      survey.report("address-invalid", port, message, "Give the switch a large enough other_config:subnet.");
    }
  }
}

function checkPortSecurity(survey: Survey, port: LogicalSwitchPort): void {
  if (port.port_security.length === 0) return;
  const entries = port.port_security.map((entry) => words(entry.replaceAll(",", " ")));
  const word = entries.map(unreadable).find((each) => each !== undefined);
  if (word !== undefined) {
    const message = `port ${port.name} has ${JSON.stringify(word)} in its port security, which OVN cannot read there`;
    return survey.report(
      "address-invalid",
      port,
      message,
      'Write a MAC and then IP addresses, in one string: "MAC IP".',
    );
  }
  const permitted = entries.flatMap((entry) => readHost(entry.join(" ")) ?? []);
  for (const { mac, ips } of hostsOf(port)) {
    const own = permitted.filter((entry) => entry.mac === mac);
    const barred = ips.find(
      (ip) => !own.some((entry) => entry.ips.length === 0 || entry.ips.some((network) => prefixContains(network, ip))),
    );
    if (own.length > 0 && !barred) continue;
    const message = `the port security of ${port.name} leaves out its own address ${own.length > 0 ? barred?.text : mac}`;
    survey.report(
      "port-security-mismatch",
      port,
      message,
      `Add "${[mac, ...ips.map(({ text }) => text)].join(" ")}" to its port security.`,
    );
  }
}

/** Addresses that ports declare need no binding, so only those of NAT rules and outside machines can go stale. */
function checkMacBindings(survey: Survey): void {
  for (const binding of survey.network.sb.rows("MAC_Binding")) {
    const { logical_port: name, ip, mac } = binding;
    const port = routerPortNamed(survey.context, name);
    const attachment = port && attachmentOf(survey.context, port);
    const owners = (attachment && ownersOn(survey, attachment.switch).get(ip)) ?? [];
    const owner = owners.find(({ row, source }) => row._table === "NAT" || source);
    if (!owner || owner.holder === port?.router || owners.some((each) => each.mac === readMac(mac))) continue;
    const message = `router port ${name} remembers ${ip} at ${mac}, but ${owner.title} has it at ${owner.mac}`;
    survey.report(
      "stale-mac-binding",
      binding,
      message,
      `Run sbctl destroy MAC_Binding ${binding._uuid}, or have the owner send a gratuitous ARP.`,
      owner.source ?? owner.row._source,
    );
  }
}
