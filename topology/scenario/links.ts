/** Finds out what each end of a link is, and refuses cabling that cannot be. */

import { InputError, type Source } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { Document } from "./format/document.ts";
import { unknownName } from "./reading.ts";
import type { Scalar } from "./yaml/node.ts";

/** `label` is how the scenario writes it. */
type LinkEnd =
  | { readonly kind: "port"; readonly label: string; readonly chassis: string; readonly port: string }
  | { readonly kind: "host" | "network"; readonly label: string };

export interface LinkSpec {
  readonly name: string;
  readonly ends: readonly LinkEnd[];
  readonly mtu: number;
  /** In milliseconds. */
  readonly delay: number;
  /** From 0 to 1. */
  readonly loss: number;
  readonly source: Source;
}

export function linksOf(keys: Document): LinkSpec[] {
  const places =
    keys.links.length > 0 || keys.chassis.some(({ tunnelPort }) => tunnelPort) ? new Places(keys) : undefined;
  const links = places ? keys.links.map((link) => ({ ...link, ends: link.ends.map((end) => places.claim(end)) })) : [];
  for (const { name, source, tunnelPort } of keys.chassis) {
    if (tunnelPort) places?.claim({ text: `${name}/${tunnelPort.text}`, source: tunnelPort.source ?? source });
  }
  for (const { name, network, vtep, source } of keys.hosts) {
    if (network !== undefined || vtep || places?.isTaken(name)) continue;
    throw new InputError('a host needs either "network", or "vtep" and "port", or a link', { source });
  }
  for (const { ends, source } of links) {
    if (ends.every(({ kind, label }) => kind === "network" && label === ends[0].label)) {
      throw new InputError("a link cannot join a provider network to itself", { source });
    }
  }
  return links;
}

class Places {
  private readonly keys: Document;
  private readonly hosts: ReadonlyMap<string, Document["hosts"][number]>;
  private readonly chassis: ReadonlyMap<string, Document["chassis"][number]>;
  private readonly networks: ReadonlySet<string>;
  private readonly taken = new Map<string, Source>();

  constructor(keys: Document) {
    this.keys = keys;
    this.hosts = new Map(keys.hosts.map((host) => [host.name, host]));
    this.chassis = new Map(keys.chassis.map((chassis) => [chassis.name, chassis]));
    this.networks = new Set([
      ...keys.hosts.flatMap(({ network }) => network ?? []),
      ...keys.chassis.flatMap(({ bridgeMappings }) => [...bridgeMappings.keys()]),
    ]);
  }

  isTaken(label: string): boolean {
    return this.taken.has(label);
  }

  claim({ text: label, source }: Pick<Scalar, "text" | "source">): LinkEnd {
    const host = this.hosts.get(label);
    if (!host && this.networks.has(label)) return { kind: "network", label };
    const first =
      this.taken.get(label) ?? (host && (host.network ?? host.vtep) !== undefined ? host.source : undefined);
    if (first)
      throw new InputError(`${JSON.stringify(label)} is already connected`, {
        hint: `See line ${first.line}.`,
        source,
      });
    this.taken.set(label, source);
    return host ? { kind: "host", label } : this.port(label, source);
  }

  private port(label: string, source: Source): LinkEnd {
    const [name, port] = label.split(/\/(.*)/s);
    const chassis = this.chassis.get(name);
    if (!port) {
      const hint = didYouMean(label, [...this.hosts.keys(), ...this.networks]) ?? "Write a port as CHASSIS/PORT.";
      throw new InputError(`there is no host or provider network named ${JSON.stringify(label)}`, { hint, source });
    }
    if (!chassis) throw unknownName("chassis", name, [...this.chassis.keys()]).at(source);
    const uplinks = [...chassis.bridgeMappings].flatMap(([network, bridge]) => [`${name}-${network}`, bridge]);
    const later = this.keys.steps.flatMap((step) => (step.kind === "vsctl" ? step.blocks : []));
    const blocks = [chassis.vsctl, ...later.filter(({ target }) => target?.text === name)];
    const words = blocks.flatMap((block) => block?.text.split(/[\s"'=]+/) ?? []);
    if (uplinks.includes(port) || words.includes(port)) return { kind: "port", label, chassis: name, port };
    const hint = didYouMean(port, [...uplinks, ...words]) ?? "Add it in the chassis's vsctl block, with add-port.";
    throw new InputError(`nothing gives ${name} a port named ${JSON.stringify(port)}`, { hint, source });
  }
}
