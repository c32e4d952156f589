/**
 * Probes one load balancer backend, and keeps the status of its Service_Monitor row.
 *
 * A TCP service is up if it answers a SYN with a SYN-ACK. A UDP service is up unless a datagram brings back "port
 * unreachable". The next probe goes one interval after the last one's result.
 */
import type { Timer } from "../../../datapath/base/clock.ts";
import type { Random } from "../../../datapath/base/random.ts";
import { parseIp, parseMac } from "../../../datapath/packet/address.ts";
import { decodeDatagram } from "../../../datapath/packet/codec.ts";
import type { DatagramLayers, DecodedFrame } from "../../../datapath/packet/layers.ts";
import { IcmpType, TcpFlag } from "../../../datapath/packet/protocols.ts";
import type { PortBinding, ServiceMonitor } from "../../../topology/ovsdb/schemas/southbound.ts";
import { positiveOption } from "./context.ts";
import type { PinctrlHost } from "./host.ts";
import { sendToLocalPort } from "./packet-out.ts";
import { parsePortAddresses } from "./survey.ts";

const DEFAULTS = { interval: 5, timeout: 3, success_count: 1, failure_count: 1 } as const;
const PORT_UNREACHABLE = 3;
const SYN_ACK = TcpFlag.syn | TcpFlag.ack;
const WINDOW = 65160;

export class HealthCheck {
  readonly port: PortBinding;
  private readonly host: PinctrlHost;
  private readonly monitor: ServiceMonitor;
  private readonly random: Random;
  private timer: Timer;
  /** The probe that awaits its result. */
  private probe: { readonly port: number; readonly seq: number } | undefined;
  private readonly counts = { online: 0, offline: 0 };
  private status: "online" | "offline" | undefined;

  constructor(host: PinctrlHost, monitor: ServiceMonitor, port: PortBinding) {
    this.host = host;
    this.monitor = monitor;
    this.port = port;
    this.random = host.random.fork(`probe ${monitor.ip} ${monitor.port} ${monitor.protocol}`);
    this.timer = host.clock.after(0, () => this.sendProbe());
  }

  /** If the frame answers the probe, takes the result and returns a sentence for the trace. */
  receive({ ip, tcp, icmp, payload }: DecodedFrame): string | undefined {
    const { probe, monitor } = this;
    if (!probe || ip?.src.value !== parseIp(monitor.ip)?.value) return undefined;
    if (monitor.protocol === "udp") {
      if (icmp?.type !== IcmpType.unreachable || icmp.code !== PORT_UNREACHABLE) return undefined;
      const { udp } = decodeDatagram(payload);
      return udp?.src === probe.port && udp.dst === monitor.port ? this.conclude("offline") : undefined;
    }
    const nextSeq = (probe.seq + 1) >>> 0;
    if (tcp?.src !== monitor.port || tcp.dst !== probe.port || tcp.ack !== nextSeq) return undefined;
    if ((tcp.flags & SYN_ACK) !== SYN_ACK) return tcp.flags & TcpFlag.rst ? this.conclude("offline") : undefined;
    const numbers = { seq: (nextSeq + 1) >>> 0, ack: ((tcp.seq ?? 0) + 1) >>> 0, window: WINDOW };
    this.send({ tcp: { src: probe.port, dst: monitor.port, flags: TcpFlag.rst | TcpFlag.ack, ...numbers } });
    return this.conclude("online");
  }

  /** Writes the status, if there is one yet and the row says otherwise. */
  publish(): void {
    const { host, monitor, status } = this;
    if (status && !monitor._deleted && host.connected()) host.sb.update(monitor, { status });
  }

  stop(): void {
    this.timer.cancel();
  }

  private setting(name: keyof typeof DEFAULTS): number {
    return positiveOption(this.monitor.options, name, DEFAULTS[name]);
  }

  private sendProbe(): void {
    const isUdp = this.monitor.protocol === "udp";
    this.probe = { port: 1024 + this.random.below(0x10000 - 1024), seq: this.random.uint32() };
    this.timer = this.host.clock.after(this.setting("timeout") * 1000, () =>
      this.conclude(isUdp ? "online" : "offline"),
    );
    const ports = { src: this.probe.port, dst: this.monitor.port };
    if (isUdp) this.send({ udp: { ...ports, noChecksum: true }, payload: new Uint8Array(8) });
    else this.send({ tcp: { ...ports, flags: TcpFlag.syn, seq: this.probe.seq, window: WINDOW } });
  }

  private conclude(result: "online" | "offline"): string {
    const { counts } = this;
    this.probe = undefined;
    this.timer.cancel();
    this.timer = this.host.clock.after(this.setting("interval") * 1000, () => this.sendProbe());
    if (++counts[result] >= this.setting(result === "online" ? "success_count" : "failure_count")) {
      counts.online = counts.offline = 0;
      this.status = result;
      this.publish();
    }
    return `the health check of ${this.monitor.ip}:${this.monitor.port} ${result === "online" ? "passes" : "fails"}`;
  }

  private send(transport: DatagramLayers): void {
    const { monitor, port } = this;
    const [src, dst, srcMac] = [parseIp(monitor.src_ip), parseIp(monitor.ip), parseMac(monitor.src_mac)];
    const owner = port.mac
      .flatMap((entry) => parsePortAddresses(entry) ?? [])
      .find(({ ipv4 }) => ipv4.length === 0 || ipv4.some(({ value }) => value === dst?.value));
    if (src?.version !== 4 || dst?.version !== 4 || srcMac === undefined || !owner) return;
    const ip = { src, dst, ttl: 63, dontFragment: true };
    sendToLocalPort(this.host, port, { eth: { src: srcMac, dst: owner.mac }, ip, ...transport });
  }
}
