import type { Port } from "../../datapath/bridge/port.ts";
import { Switch, type SwitchOptions } from "../../datapath/bridge/switch.ts";
import type { Cables } from "./cables.ts";
import type { Endpoint, Endpoints } from "./endpoint.ts";
import { dropAsDown } from "./underlay.ts";

/** Stands where a trace would name a chassis. */
export const PROVIDER_SWITCH = "physical";

/** The physical networks. Each is a learning switch that carries every VLAN. */
export class ProviderNetworks {
  private readonly switch: Switch;
  private readonly cables: Cables;
  private readonly endpoints: Endpoints;

  constructor(options: Omit<SwitchOptions, "name">, cables: Cables, endpoints: Endpoints) {
    this.switch = new Switch({ ...options, name: PROVIDER_SWITCH });
    this.cables = cables;
    this.endpoints = endpoints;
  }

  addHost(name: string, network: string): void {
    this.endpoints.checkFree(name);
    const port = this.addPort(network, name);
    const endpoint: Endpoint = { name, kind: "host", send: (frame, trace) => port.bridge.receive(port, frame, trace) };
    this.endpoints.add(endpoint);
    port.transmit = this.endpoints.deliveryTo(endpoint);
  }

  /** Runs a cable from a chassis's port to a network. */
  connect(chassis: { readonly name: string; readonly isConnected: boolean }, uplink: Port, network: string): void {
    this.disconnect(uplink);
    const downlink = this.addPort(network, uplink.name);
    for (const [from, to] of [
      [uplink, downlink],
      [downlink, uplink],
    ]) {
      const carry = this.cables.to(`${to.bridge.place.host}/${to.bridge.name}`, (frame, trace) =>
        to.bridge.receive(to, frame, trace),
      );
      from.transmit = (frame, trace) => (chassis.isConnected ? carry(frame, trace) : dropAsDown(chassis.name, trace));
    }
  }

  disconnect(uplink: Port): void {
    const downlink = this.switch.portNamed(uplink.name);
    downlink?.bridge.removePort(downlink);
  }

  addPort(network: string, name: string): Port {
    const bridge = this.switch.bridges.get(network) ?? this.switch.addBridge(network);
    return bridge.addPort({ name, kind: "plain" });
  }
}
