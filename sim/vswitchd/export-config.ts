/** The NetFlow, sFlow and IPFIX rows. */
import type { Warn } from "../../datapath/base/errors.ts";
import { clamp } from "../../datapath/base/numbers.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { Target } from "../../datapath/export/collector.ts";
import type { IpfixConfig } from "../../datapath/export/ipfix.ts";
import type { NetFlowConfig } from "../../datapath/export/netflow.ts";
import type { SflowConfig } from "../../datapath/export/sflow.ts";
import { parseIp } from "../../datapath/packet/address.ts";
import type { Ipfix, NetFlow, Sflow } from "../../topology/ovsdb/schemas/vswitch.ts";
import { IPFIX_KEYS } from "./keys.ts";
import { readSettings, warnerFor } from "./settings.ts";

const DEFAULT_SAMPLING = 400;
/** What leaves room for the rest of a sample in a datagram that needs no fragments. */
const LONGEST_HEADER = 1300;

function targetsOf(row: NetFlow | Sflow | Ipfix, defaultPort: number | undefined, warn: Warn): Target[] {
  return row.targets.flatMap((text) => {
    const [, bracketed, plain, digits] = /^(?:\[(.*)\]|([^:]*))(?::(\d+))?$/.exec(text) ?? [];
    const ip = parseIp(bracketed ?? plain ?? "");
    const port = digits === undefined ? defaultPort : Number(digits);
    if (ip && port && port <= 0xffff) return { ip, port };
    warnerFor(row, warn)({ message: `target ${JSON.stringify(text)} has no effect`, hint: "Write ADDRESS:PORT." });
    return [];
  });
}

export function netFlowConfig(row: NetFlow, { datapathId }: Bridge, warn: Warn): NetFlowConfig {
  const { active_timeout: timeout } = row;
  return {
    targets: targetsOf(row, undefined, warn),
    engineType: row.engine_type ?? Number((datapathId >> 8n) & 0xffn),
    engineId: row.engine_id ?? Number(datapathId & 0xffn),
    activeTimeout: timeout < 0 ? Infinity : 1000 * (timeout || 600),
    addsIdToInterface: row.add_id_to_interface,
  };
}

/** An agent that is a device's name stands for the chassis's address, which is the only one that it has. */
export function sflowConfig(row: Sflow, warn: Warn): SflowConfig | undefined {
  const targets = targetsOf(row, 6343, warn);
  if (targets.length === 0) return undefined;
  return {
    targets,
    sampling: Math.max(0, row.sampling ?? DEFAULT_SAMPLING),
    polling: row.polling ?? 30,
    headerBytes: clamp(row.header ?? 128, 0, LONGEST_HEADER),
    agent: parseIp(row.agent ?? ""),
  };
}

export function ipfixConfig(row: Ipfix, warn: Warn): IpfixConfig {
  const settings = readSettings(row, "other_config", IPFIX_KEYS, warn);
  return {
    targets: targetsOf(row, 4739, warn),
    cacheTimeout: row.cache_active_timeout ?? 0,
    cacheFlows: row.cache_max_flows ?? 0,
    reportsTunnels: settings["enable-tunnel-sampling"] ?? true,
    virtualId: settings.virtual_obs_id,
    sampling: row.sampling ?? DEFAULT_SAMPLING,
    domain: row.obs_domain_id ?? 0,
    point: row.obs_point_id ?? 0,
    samplesInput: settings["enable-input-sampling"] ?? true,
    samplesOutput: settings["enable-output-sampling"] ?? true,
  };
}
