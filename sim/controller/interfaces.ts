import type { Bridge, Interface, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import type { Bindings } from "./bindings.ts";

const INSTALLED_KEY = "ovn-installed";

/** A bridge's working interfaces, by the logical port that each says it is. */
export function interfacesById(bridge: Bridge): Map<string, Interface> {
  const interfaces = new Map<string, Interface>();
  for (const port of bridge.ports) {
    for (const iface of port.interfaces) {
      const id = iface.external_ids.get("iface-id");
      if (id !== undefined && iface.ofport !== -1) interfaces.set(id, iface);
    }
  }
  return interfaces;
}

function wholeNumber(text: string | undefined): number {
  return /^\d{1,15}$/.test(text ?? "") ? Number(text) : 0;
}

/** Carries each port's policing down to its interface, and marks the interfaces whose flows are in place. */
export class InterfaceWriter {
  private readonly db: VswitchDb;
  /** Policing that was set on an interface by hand is not ours to clear. */
  private readonly policed = new WeakSet<Interface>();

  constructor(db: VswitchDb) {
    this.db = db;
  }

  write(interfaces: Iterable<Interface>, { attached }: Bindings): void {
    const { db, policed } = this;
    const installed = new Set<Interface>();
    for (const [binding, iface] of attached) if (!binding.parent_port) installed.add(iface);
    db.transact(() => {
      for (const iface of interfaces) {
        if (installed.has(iface) === iface.external_ids.has(INSTALLED_KEY)) continue;
        db.setKey(iface, "external_ids", INSTALLED_KEY, installed.has(iface) ? "true" : undefined);
      }
      for (const [{ options, parent_port }, iface] of attached) {
        const rate = wholeNumber(options.get("policing_rate"));
        if (parent_port || (rate === 0 && !policed.delete(iface))) continue;
        if (rate > 0) policed.add(iface);
        const burst = wholeNumber(options.get("policing_burst"));
        db.update(iface, { ingress_policing_rate: rate, ingress_policing_burst: burst });
      }
    });
  }
}
