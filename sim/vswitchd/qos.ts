/** The QoS and Queue rows of a port. */
import type { Warn } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { type Egress, LINK_SPEED, type Port } from "../../datapath/bridge/port.ts";
import { EgressPolicer } from "../../datapath/qos/egress-policer.ts";
import { type QueueConfig, Shaper, type ShaperConfig } from "../../datapath/qos/shaper.ts";
import type { Port as PortRow, Queue } from "../../topology/ovsdb/schemas/vswitch.ts";
import { HFSC_QUEUE_KEYS, HTB_QUEUE_KEYS, POLICER_KEYS, SHAPER_KEYS } from "./keys.ts";
import { ignored, NO_EFFECT, readSettings, type Settings } from "./settings.ts";

export type QosConfig = ShaperConfig | { readonly cir: number; readonly cbs: number };
export type Qos = Egress & { stop?(): void };

const TYPES = ["linux-htb", "linux-hfsc", "egress-policer"];
/** In bits a second: the rate of a port that has no link to take one from. */
const DEFAULT_RATE = 100_000_000;

export function qosConfig(row: PortRow, { config: { kind }, cable }: Port, warn: Warn): QosConfig | undefined {
  const { qos } = row;
  if (!qos || qos.type === "linux-noop") return undefined;
  if (kind !== "plain" && kind !== "internal") {
    return ignored(row, warn, `qos has no effect on a ${kind} port`, "Set it on the uplink.");
  }
  if (!TYPES.includes(qos.type)) {
    const hint = didYouMean(qos.type, TYPES) ?? `The simulated types are ${TYPES.join(", ")}.`;
    return ignored(qos, warn, `type ${JSON.stringify(qos.type)} ${NO_EFFECT}`, hint);
  }
  if (qos.type === "egress-policer") {
    const { cir, cbs } = readSettings(qos, "other_config", POLICER_KEYS, warn);
    return cir && cbs ? { cir, cbs } : ignored(qos, warn, "an egress policer needs other_config:cir and cbs");
  }
  const maxRate = readSettings(qos, "other_config", SHAPER_KEYS, warn)["max-rate"];
  const queues = [...qos.queues].map(([id, queue]) => [id, queueConfig(queue, qos.type, warn)] as const);
  return { maxRate: maxRate ?? (cable ? LINK_SPEED : DEFAULT_RATE), queues: new Map(queues) };
}

function queueConfig(queue: Queue, type: string, warn: Warn): QueueConfig {
  const keys = type === "linux-htb" ? HTB_QUEUE_KEYS : HFSC_QUEUE_KEYS;
  const settings: Settings<typeof HTB_QUEUE_KEYS> = readSettings(queue, "other_config", keys, warn);
  const { "min-rate": minRate, "max-rate": maxRate, burst, priority } = settings;
  return { minRate, maxRate, burst, priority, dscp: queue.dscp };
}

export function startQos(port: Port, config: QosConfig): Qos {
  return "cir" in config ? new EgressPolicer(port, config.cir, config.cbs) : new Shaper(port, config);
}
