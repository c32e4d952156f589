import { formatMac } from "../../../datapath/packet/address.ts";
import { readWords } from "../../../datapath/packet/bytes.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { lookupsOf } from "../branches.ts";
import { missingMapping } from "../misses.ts";
import { datapathName, fileAndLine, type Names } from "../names.ts";
import { addressIn, addressText, type Diagnosis, type Symptom } from "./symptom.ts";

/** Why a port that should be on some chassis cannot be reached there. */
export function whyOffline(binding: PortBinding, names: Names): Diagnosis | undefined {
  const name = binding.options.get("distributed-port") ?? binding.logical_port;
  const chassis = binding.chassis?.name;
  if (chassis === undefined) return { code: "port-not-bound", reason: whyUnbound(binding, names) };
  if (names.network.chassis.get(chassis)?.isConnected === false) {
    return {
      code: "chassis-down",
      reason: `${name} is on ${chassis}, which is down`,
      source: fileAndLine(names.network.outages.get(chassis)),
    };
  }
  const peer = names.network.sb.find("Port_Binding", "logical_port", name)?.options.get("peer");
  const { datapath } = names.network.sb.find("Port_Binding", "logical_port", peer ?? "") ?? binding;
  const missing = missingMapping(chassis, datapath, names);
  if (!missing) return undefined;
  return {
    code: missing.reason.code,
    reason: `${name} is on ${chassis}, and ${missing.reason.text}`,
    source: missing.source,
  };
}

function whyUnbound(
  { logical_port: name, parent_port, type, options, ha_chassis_group }: PortBinding,
  names: Names,
): string {
  const { endpoints, chassis } = names.network;
  const absence = (host: string): string =>
    !chassis.has(host) ? `there is no chassis named ${host}` : `the controller on ${host} is stopped`;
  const isAbsent = (host: string): boolean => !chassis.get(host)?.controller?.isRunning;
  if (type !== "") {
    const members = ha_chassis_group?.ha_chassis.map((member) => member.external_ids.get("chassis-name") ?? "");
    const hosts = members ?? [options.get(`${type}-chassis`) ?? ""];
    const reasons = hosts.filter((host) => host !== "" && isAbsent(host)).map(absence);
    const unhosted = `no chassis hosts ${options.get("distributed-port") ?? name}`;
    return reasons.length > 0 ? `${unhosted}, as ${reasons.join(" and ")}` : unhosted;
  }
  const host = endpoints.get(parent_port ?? name)?.chassis;
  if (host === undefined)
    return `${parent_port ? `${name}'s parent ${parent_port}` : name} is not plugged in on any chassis`;
  const requested = options.get("requested-chassis");
  const why = isAbsent(host)
    ? absence(host)
    : requested && !requested.split(",").includes(host)
      ? `it has requested-chassis=${requested}`
      : "no controller has claimed it";
  return `${name} is plugged in on ${host}, but ${why}`;
}

export function outage({ drop, names }: Symptom): Diagnosis | undefined {
  const found = [...names.network.outages].find(
    ([chassis]) => drop.code === "chassis-down" && drop.reason === `${chassis} is down`,
  );
  return found && { reason: drop.reason, source: fileAndLine(found[1]) };
}

export function unboundPort({ drop, key, names }: Symptom): Diagnosis | undefined {
  if (drop.code === "no-such-port" && names.network.chassis.get(drop.chassis ?? "")?.controller?.isRunning === false) {
    return {
      code: "controller-stopped",
      reason: `the controller on ${drop.chassis} removed its tunnels when it stopped`,
    };
  }
  const binding = drop.code === "port-not-bound" ? names.bindingOf(key, "outport") : undefined;
  if (!binding || binding.chassis || !["", "chassisredirect", "l3gateway", "l2gateway"].includes(binding.type))
    return undefined;
  return { reason: whyUnbound(binding, names) };
}

/** Between chassis, a switch with a localnet port uses the physical network. Frames for a port that is off it just stray. */
export function unreachableByLocalnet({ drop, branch, names }: Symptom): Diagnosis | undefined {
  if (!["loopback", "wrong-mac", "no-guest", "not-connected", "chassis-down"].includes(drop.code)) return undefined;
  const outports = lookupsOf(branch).flatMap(
    (lookup) => (names.isOvn(lookup) && names.bindingOf(lookup.key, "outport")) || [],
  );
  const target = outports.findLast((port, index) => port.type === "" && outports.at(index + 1)?.type === "localnet");
  const offline = target && whyOffline(target, names);
  if (!target || !offline) return undefined;
  const place = { chassis: target.chassis?.name, datapath: datapathName(target.datapath), stage: "port" };
  return { ...place, source: fileAndLine(names.sourceOf(target)), ...offline };
}

export function unknownMac({ drop, key, names }: Symptom): Diagnosis | undefined {
  const datapath = drop.code === "unknown-mac" ? names.datapathOf(key) : undefined;
  if (!datapath) return undefined;
  const lack = `no port of switch ${datapathName(datapath)} has the MAC ${formatMac(readWords(key, Word.ethDst, 2))}`;
  const uplink = [...names.bindings(datapath).values()].find(({ type }) =>
    ["localnet", "l2gateway", "vtep"].includes(type),
  );
  if (!uplink) return { reason: `${lack}, and none accepts unknown addresses` };
  const reason = `${lack}, and its ${uplink.type} port ${uplink.logical_port} lacks the address "unknown"`;
  return { reason, source: fileAndLine(names.sourceOf(uplink)) };
}

export function portSecurity({ drop, key, names }: Symptom): Diagnosis | undefined {
  const isSender = drop.stage.startsWith("ls_in");
  const port = drop.code === "port-security" ? names.bindingOf(key, isSender ? "inport" : "outport") : undefined;
  if (!port || port.port_security.length === 0) return undefined;
  const end = isSender ? "source" : "destination";
  const mac = formatMac(readWords(key, isSender ? Word.ethSrc : Word.ethDst, 2));
  const actual = addressIn(key, end) ? `${mac} ${addressText(key, end)}` : mac;
  const allowed = port.port_security.map((entry) => `"${entry}"`).join(" or ");
  return {
    reason: `port security holds ${port.logical_port} to ${allowed}, and refuses this packet ${isSender ? "from" : "for"} ${actual}`,
    source: fileAndLine(names.sourceOf(port)),
  };
}

/** What a guest or its interface does is written on its port's line. */
export function guestsPort({ drop, branch, names }: Symptom): Diagnosis | undefined {
  if (!["guest", "port"].includes(drop.stage) || drop.source !== undefined) return undefined;
  const last = lookupsOf(branch).at(-1);
  const [{ event: first }] = branch;
  const sender = first.kind === "send" ? names.network.sb.find("Port_Binding", "logical_port", first.from) : undefined;
  const port = !last ? sender : names.isOvn(last) ? names.bindingOf(last.key, "outport") : undefined;
  return port && { reason: drop.reason, source: fileAndLine(names.sourceOf(port)) };
}
