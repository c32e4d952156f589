/** What runs on an interface: BFD, CFM, LLDP and queues. */
import type { PortMonitor } from "../../../datapath/bfd/port-monitor.ts";
import { MICROSECONDS } from "../../../datapath/bfd/session.ts";
import type { Cfm } from "../../../datapath/cfm/cfm.ts";
import type { Lldp } from "../../../datapath/lldp/lldp.ts";
import { Shaper } from "../../../datapath/qos/shaper.ts";
import { diagnosticText } from "../bfd.ts";
import type { InterfaceServices } from "../interface-services.ts";
import { type AppctlCommand, type AppctlCommands, chosen, heading, present } from "./command.ts";

/** By the code in a server's answer. */
// prettier-ignore
const ASSIGNMENT_STATES = [
  "Pending", "Pending", "Active", "Reject (Generic)", "Reject (AA resources unavailable)", "Undefined",
  "Reject (Invalid)", "Undefined", "Reject (VLAN resources unavailable)", "Reject (Application interaction issue)",
];

function show<T>(
  what: string,
  serviceOf: (services: InterfaceServices) => T | undefined,
  describe: (name: string, service: T, now: number) => string[],
): AppctlCommand {
  return {
    usage: "[INTERFACE]",
    run({ target, interfaces }, [name]) {
      const all = [...target.portsByName.keys()].map((own) => [own, interfaces.servicesOf(own)] as const);
      const services = present(all.map(([own, each]) => [own, each && serviceOf(each)]));
      return chosen(services, `interface with ${what}`, name).flatMap(([own, each]) =>
        describe(own, each, target.clock.now),
      );
    },
  };
}

function showBfd(name: string, { session }: PortMonitor): string[] {
  const { status, timing, remote, minTx, minRx, discriminator } = session;
  const [remoteTx, remoteRx] = [remote?.minTx, remote?.minRx].map((interval = 0) => interval / MICROSECONDS);
  return [
    heading(name),
    `  Forwarding: ${status.forwarding}`,
    `  Detect Multiplier: ${timing.multiplier}`,
    `  Concatenated Path Down: ${timing.concatenatedPathDown}`,
    `  TX Interval: Approx ${Math.max(minTx, remoteRx)}ms`,
    `  RX Interval: Approx ${Math.max(minRx, remoteTx)}ms`,
    "",
    `  Local Session State: ${status.state}`,
    `  Local Diagnostic: ${diagnosticText(status.diagnostic)}`,
    `  Local Discriminator: 0x${discriminator.toString(16)}`,
    `  Local Minimum TX Interval: ${minTx}ms`,
    `  Local Minimum RX Interval: ${minRx}ms`,
    "",
    `  Remote Session State: ${status.remoteState}`,
    `  Remote Diagnostic: ${diagnosticText(status.remoteDiagnostic)}`,
    `  Remote Discriminator: 0x${(remote?.myDiscriminator ?? 0).toString(16)}`,
    `  Remote Minimum TX Interval: ${remoteTx}ms`,
    `  Remote Minimum RX Interval: ${remoteRx}ms`,
    `  Remote Detect Multiplier: ${remote?.multiplier ?? 0}`,
  ];
}

function showCfm(name: string, cfm: Cfm, now: number): string[] {
  const { config, faults, health, remotes } = cfm;
  return [
    heading(name),
    `MPID ${config.mpid}:${config.isExtended ? " extended" : ""}`,
    ...(faults.length > 0 ? [`  fault: ${faults.join(" ")}`] : []),
    `  average health: ${health ?? "undefined"}`,
    `  opstate: ${config.isDown ? "down" : "up"}`,
    `  remote_opstate: ${cfm.isRemoteUp ? "up" : "down"}`,
    `  interval: ${config.interval}ms`,
    `  next CCM tx: ${Math.round(cfm.nextSend - now)}ms`,
    `  next fault check: ${Math.round(cfm.nextCheck - now)}ms`,
    ...[...remotes].flatMap(([mpid, { isFresh, last }]) => [
      `Remote MPID ${mpid}`,
      `  recv since check: ${isFresh}`,
      `  opstate: ${last.isDown ? "down" : "up"}`,
    ]),
  ];
}

function showNeighbor(name: string, { neighbor }: Lldp): string[] {
  const facts = neighbor && [
    `  Auto Attach Primary Server Id: ${neighbor.portName}`,
    `  Auto Attach Primary Server Descr: ${neighbor.systemDescription}`,
    `  Auto Attach Primary Server System Name: ${neighbor.systemName}`,
  ];
  return [`LLDP: ${name}`, ...(facts ?? [])];
}

function showMappings(name: string, { config, neighbor }: Lldp): string[] {
  const rows = [...config.mappings].map(([isid, vlan]) => {
    const status = neighbor?.assignments.find((answer) => answer.isid === isid && answer.vlan === vlan)?.status ?? 0;
    return `${String(isid).padEnd(8)} ${String(vlan).padEnd(4)} Switch      ${ASSIGNMENT_STATES[status] ?? "Undefined"}`;
  });
  return [`LLDP: ${name}`, "I-SID    VLAN Source      Status", "-------- ---- ----------- --------", ...rows];
}

function showLldpCounts(name: string, { counts: { sent, received, discarded, agedOut, inserted } }: Lldp): string[] {
  const counts = { tx: sent, rx: received, "rx discarded": discarded, ageout: agedOut, insert: inserted };
  return [`Statistics: ${name}`, ...Object.entries(counts).map(([what, count]) => `  ${what} cnt: ${count}`)];
}

function showQueues(name: string, { queues }: Shaper): string[] {
  const lines = [...queues.values()].flatMap(({ id, config, sent, dropped }) => {
    const { burst, maxRate, minRate, priority } = config;
    const counts = { tx_packets: sent.packets, tx_bytes: sent.bytes, tx_errors: dropped };
    const facts = Object.entries({ burst, "max-rate": maxRate, "min-rate": minRate, priority, ...counts });
    const title = id === 0 ? "Default:" : `Queue ${id}:`;
    return ["", title, ...facts.flatMap(([key, value]) => (value === undefined ? [] : `  ${key}: ${value}`))];
  });
  return [`QoS: ${name}`, ...lines];
}

export const interfaceCommands: AppctlCommands = {
  "bfd/show": show("BFD", ({ bfd }) => bfd, showBfd),
  "cfm/show": show("CFM", ({ cfm }) => cfm.service, showCfm),
  "autoattach/status": show("LLDP", ({ lldp }) => lldp.service, showNeighbor),
  "autoattach/show-isid": show("LLDP", ({ lldp }) => lldp.service, showMappings),
  "autoattach/statistics": show("LLDP", ({ lldp }) => lldp.service, showLldpCounts),
  "qos/show": show("queues", ({ qos: { service } }) => (service instanceof Shaper ? service : undefined), showQueues),
};
