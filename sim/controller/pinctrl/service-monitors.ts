/** Runs a health check for each Service_Monitor row whose port is on this chassis. */
import type { Key } from "../../../datapath/packet/key.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import type { PortBinding, ServiceMonitor } from "../../../topology/ovsdb/schemas/southbound.ts";
import { portOf } from "./context.ts";
import { HealthCheck } from "./health-check.ts";
import type { PinctrlHost } from "./host.ts";

export class ServiceMonitors {
  private readonly host: PinctrlHost;
  private readonly checks = new Map<ServiceMonitor, HealthCheck>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  /** Returns whether it began any check. */
  update(): boolean {
    const { host, checks } = this;
    if (host.sb.count("Service_Monitor") + checks.size === 0) return false;
    const wanted = new Map<ServiceMonitor, PortBinding>();
    for (const port of host.localBindings()) {
      for (const monitor of host.sb.findAll("Service_Monitor", "logical_port", port.logical_port)) {
        wanted.set(monitor, port);
      }
    }
    for (const [monitor, check] of checks) {
      if (wanted.get(monitor) === check.port) check.publish();
      else if (checks.delete(monitor)) check.stop();
    }
    const fresh = [...wanted].filter(([monitor]) => !checks.has(monitor));
    for (const [monitor, port] of fresh) checks.set(monitor, new HealthCheck(host, monitor, port));
    return fresh.length > 0;
  }

  /** Returns a sentence for the trace. */
  receive(frame: DecodedFrame, key: Key): string {
    const port = portOf(this.host.sb, key, "inport");
    for (const check of this.checks.values()) {
      const result = check.port === port ? check.receive(frame) : undefined;
      if (result) return result;
    }
    return "no health check is waiting for this packet";
  }

  stop(): void {
    for (const check of this.checks.values()) check.stop();
  }
}
