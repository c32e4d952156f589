/** The settings of STP and RSTP, from a bridge's rows. */
import type { Warn } from "../../datapath/base/errors.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import type { TreeConfig, TreePortConfig } from "../../datapath/stp/tree.ts";
import type { Bridge as BridgeRow } from "../../topology/ovsdb/schemas/vswitch.ts";
import type { BridgeSettings } from "./bridge-config.ts";
import { PORT_KEYS } from "./keys.ts";
import { readSettings, type Settings, warnerFor } from "./settings.ts";

interface Candidate {
  readonly port: Port;
  readonly settings: Settings<typeof PORT_KEYS>;
}

const DEFAULT_PRIORITY = 0x8000;
const DEFAULT_PORT_PRIORITY = 0x80;
const DEFAULT_TIMES = { age: 0, maxAge: 20, hello: 2, forwardDelay: 15 };
/** The costs of a 10 Gbit/s link. */
const DEFAULT_COST = { stp: 2, rstp: 2000 };
const PORT_NUMBERS = { stp: 255, rstp: 4095 };

export function stpConfig(bridge: Bridge, row: BridgeRow, settings: BridgeSettings, warn: Warn): TreeConfig {
  const { "stp-priority": priority = DEFAULT_PRIORITY, "stp-system-id": address = bridge.mac } = settings;
  const times = {
    age: 0,
    maxAge: settings["stp-max-age"] ?? DEFAULT_TIMES.maxAge,
    hello: settings["stp-hello-time"] ?? DEFAULT_TIMES.hello,
    forwardDelay: settings["stp-forward-delay"] ?? DEFAULT_TIMES.forwardDelay,
  };
  const ports = numbered(bridge, row, "stp", warn).map(([{ port, settings: own }, number]) => ({
    port,
    id: ((own["stp-port-priority"] ?? DEFAULT_PORT_PRIORITY) << 8) | number,
    cost: own["stp-path-cost"] ?? DEFAULT_COST.stp,
  }));
  return { id: (BigInt(priority) << 48n) | address, times, ports };
}

export function rstpConfig(bridge: Bridge, row: BridgeRow, settings: BridgeSettings, warn: Warn): TreeConfig {
  const { "rstp-priority": priority = DEFAULT_PRIORITY, "rstp-address": address = bridge.mac } = settings;
  const { "rstp-max-age": maxAge = DEFAULT_TIMES.maxAge } = settings;
  const { "rstp-forward-delay": forwardDelay = DEFAULT_TIMES.forwardDelay } = settings;
  const ports = numbered(bridge, row, "rstp", warn).map(([{ port, settings: own }, number]): TreePortConfig => ({
    port,
    id: (((own["rstp-port-priority"] ?? DEFAULT_PORT_PRIORITY) & 0xf0) << 8) | number,
    cost: own["rstp-path-cost"] ?? own["rstp-port-path-cost"] ?? DEFAULT_COST.rstp,
    isAdminEdge: own["rstp-port-admin-edge"] ?? false,
    isAutoEdge: own["rstp-port-auto-edge"] ?? true,
    isPointToPoint: own["rstp-admin-p2p-mac"] !== 0,
    checksMigration: own["rstp-port-mcheck"],
  }));
  return {
    id: (BigInt(priority & 0xf000) << 48n) | address,
    times: { ...DEFAULT_TIMES, maxAge, forwardDelay },
    ports,
    forcesStp: settings["rstp-force-protocol-version"] === "0",
    holdCount: settings["rstp-transmit-hold-count"],
  };
}

/** The ports that take part, each with the number that it asks for, or its OpenFlow number, or the lowest free one. */
function numbered(bridge: Bridge, row: BridgeRow, protocol: "stp" | "rstp", warn: Warn): [Candidate, number][] {
  const candidates = row.ports.flatMap((own): Candidate[] => {
    const port = own.interfaces.length === 1 ? bridge.portNamed(own.interfaces[0].name) : undefined;
    const settings = readSettings(own, "other_config", PORT_KEYS, warn);
    const takesPart = port && port.config.kind !== "internal" && !bridge.mirrors?.reserves(port);
    return takesPart && settings[`${protocol}-enable`] !== false ? [{ port, settings }] : [];
  });
  const numbers = new Map<Candidate, number>();
  const taken = new Set<number>();
  let lowest = 1;
  const nextFree = (): number => {
    while (taken.has(lowest)) lowest++;
    return lowest;
  };
  const asked = ({ settings }: Candidate): number | undefined => settings[`${protocol}-port-num`];
  for (const choose of [asked, ({ port }: Candidate) => port.ofport, nextFree]) {
    for (const candidate of candidates) {
      const number = numbers.has(candidate) ? undefined : choose(candidate);
      if (number === undefined || number > PORT_NUMBERS[protocol] || taken.has(number)) continue;
      numbers.set(candidate, number);
      taken.add(number);
    }
  }
  if (numbers.size < candidates.length) {
    const message = `${protocol.toUpperCase()} runs on at most ${PORT_NUMBERS[protocol]} ports, so the rest always forward`;
    warnerFor(row, warn)({ message });
  }
  return [...numbers];
}
