/** A scenario as the lab takes it: checked, with defaults filled in, and with the place of everything in its file. */

import type { Source } from "../../datapath/base/errors.ts";
import type { IpAddress, IpPrefix } from "../../datapath/packet/address.ts";
import type { DatapathKeys } from "./format/logical-flows.ts";
import type { LinkSpec } from "./links.ts";
import type { ReachQuestion } from "./format/reach.ts";
import type { LogicalNetwork } from "./logical-network.ts";
import type { Saved } from "./saved/open.ts";

/**
 * Text whose meaning only the running lab can check: a name, a microflow or a block of commands. `source` is its first
 * character, and each further line of a block starts in the same column.
 */
export interface Text {
  readonly text: string;
  readonly source?: Source | undefined;
}

export interface Scenario {
  readonly file: string;
  /** The file's name, if the scenario gives none. */
  readonly name: string;
  readonly seed: number | undefined;
  readonly chassis: readonly ChassisSpec[];
  readonly hosts: readonly HostSpec[];
  readonly vteps: readonly VtepSpec[];
  readonly links: readonly LinkSpec[];
  /** From `vifs` and from the `chassis` key of ports. */
  readonly vifs: readonly Placement[];
  /** By logical port: what a guest knows that the northbound database does not. */
  readonly guests: ReadonlyMap<string, GuestSpec>;
  /** For `writeNorthbound`. */
  readonly network: LogicalNetwork;
  /** For `writeSouthbound`. */
  readonly logicalFlows: readonly DatapathKeys[] | undefined;
  /** From `northbound` and `southbound`. */
  readonly saved?: Saved | undefined;
  readonly nbctl: Text | undefined;
  readonly sbctl: Text | undefined;
  /** Whether there is northbound configuration, at the start or in a step, for northd to translate. */
  readonly usesNorthd: boolean;
  /** Whether there is any OVN configuration. Without it, each chassis is a plain Open vSwitch. */
  readonly usesOvn: boolean;
  readonly steps: readonly Step[];
}

export type Encapsulation = "geneve" | "stt" | "vxlan";

export interface ChassisSpec {
  readonly name: string;
  /** The underlay address, in canonical form. */
  readonly ip: string;
  readonly encaps: Encapsulation[];
  /** Provider network to bridge. */
  readonly bridgeMappings: Map<string, string>;
  /** The port of its own switch that has `ip`, if it is not on the lab's underlay. */
  readonly tunnelPort?: string | undefined;
  readonly vsctl: Text | undefined;
  readonly ofctl: Text | undefined;
  readonly source: Source;
}

export interface Service {
  readonly protocol: "tcp" | "udp";
  readonly port: number;
}

export interface GuestSpec {
  /** The addresses that were written with a prefix length. */
  readonly prefixes: readonly IpPrefix[];
  /** At most one for each IP version. */
  readonly gateways: readonly IpAddress[];
  /** Missing if the guest listens on every port. */
  readonly listen: readonly Service[] | undefined;
}

export interface HostSpec extends GuestSpec {
  readonly name: string;
  /** A host is on a provider network, a VTEP gateway's port or a link. */
  readonly network: string | undefined;
  readonly vtep: { readonly gateway: string; readonly port: string } | undefined;
  readonly mac: bigint;
  /** Every address, with or without a prefix length. */
  readonly addresses: readonly IpAddress[];
  readonly vlan: number | undefined;
  readonly source: Source;
}

/** A top-of-rack switch with a hardware_vtep database. Its name is that of its Physical_Switch. */
export interface VtepSpec {
  readonly name: string;
  readonly ip: string;
  readonly ports: readonly VtepPortSpec[];
  /** Applied after the switch, its ports and their bindings are made. */
  readonly vtepctl: Text | undefined;
  readonly source: Source;
}

interface VtepPortSpec {
  readonly name: string;
  /** VLAN (0 for untagged frames) to the name of a logical switch in the hardware_vtep database. */
  readonly vlans: ReadonlyMap<number, string>;
  readonly source: Source;
}

export interface Placement {
  readonly port: Text;
  readonly chassis: Text;
}

export type Tool = "nbctl" | "sbctl" | "vsctl" | "ofctl" | "appctl" | "vtepctl";

export interface CommandBlock extends Text {
  /** The chassis of `vsctl` and `ofctl`, or the gateway of `vtepctl`. */
  readonly target?: Text | undefined;
}

interface StepBase {
  readonly name?: string | undefined;
  readonly expect?: Expectation | undefined;
  readonly source?: Source | undefined;
}

export interface ConversationStep extends StepBase {
  readonly kind: "ping" | "tcp" | "udp";
  readonly from: Text;
  /** An endpoint or an address. */
  readonly to: Text;
  /** Always given for `tcp` and `udp`. */
  readonly port?: number | undefined;
  readonly sourcePort?: number | undefined;
  /** Which of an endpoint's addresses to use, when it has both kinds. */
  readonly ipVersion?: 4 | 6 | undefined;
  readonly ttl?: number | undefined;
  /** Bytes of payload. */
  readonly size?: number | undefined;
}

export interface ReachStep extends StepBase {
  readonly kind: "reach";
  readonly question: ReachQuestion;
}

export interface DhcpStep extends StepBase {
  readonly kind: "dhcp";
  readonly from: Text;
  readonly ipVersion: 4 | 6;
}

/** Has either `frame` or `packet`. */
export interface SendStep extends StepBase {
  readonly kind: "send";
  readonly from: Text;
  readonly frame?: Uint8Array | undefined;
  /** A microflow. */
  readonly packet?: Text | undefined;
}

export interface ReplayStep extends StepBase {
  readonly kind: "replay";
  readonly from: Text;
  /** A path that can be opened as it is. */
  readonly pcap: Text;
  readonly repeat: number;
  readonly timed: boolean;
}

export interface CommandStep extends StepBase {
  readonly kind: Tool;
  readonly blocks: readonly CommandBlock[];
}

export interface PlugStep extends StepBase {
  readonly kind: "plug";
  readonly placements: readonly Placement[];
}

export interface UnplugStep extends StepBase {
  readonly kind: "unplug";
  readonly ports: readonly Text[];
}

export interface ChassisStep extends StepBase {
  readonly kind: "down" | "up" | "stop" | "start";
  readonly chassis: Text;
}

export interface LinkStep extends StepBase {
  readonly kind: "cut" | "mend";
  readonly links: readonly Text[];
  /** Whether both ends of a cut link keep their carrier. */
  readonly silently?: boolean | undefined;
}

export interface WaitStep extends StepBase {
  readonly kind: "wait";
  readonly milliseconds: number;
}

export type Step =
  | ConversationStep
  | ReachStep
  | DhcpStep
  | SendStep
  | ReplayStep
  | CommandStep
  | PlugStep
  | UnplugStep
  | ChassisStep
  | LinkStep
  | WaitStep;

/** All that is given must hold. The loader refuses a detail that its step cannot have. */
export interface Expectation {
  /** For `send`, `reachable` means that something arrives, and `dropped` that nothing does. */
  readonly verdict?: "reachable" | "dropped" | "rejected" | undefined;
  readonly drop?: DropExpectation | undefined;
  /** By endpoint, in lower-case hex where `.` is any digit. Nothing may arrive elsewhere. */
  readonly frames?: ReadonlyMap<string, readonly string[]> | undefined;
  /** Frame counts by endpoint. Nothing may arrive elsewhere. */
  readonly delivered?: ReadonlyMap<string, number> | undefined;
  /** Chassis that the request passes through, in this order, among others. */
  readonly via?: readonly string[] | undefined;
  /** The source address that the server saw, in canonical form. */
  readonly seenAs?: string | undefined;
  /** The guests of which one must be the server. */
  readonly backend?: readonly string[] | undefined;
  /** Of `dhcp`: `address`, and options by their northbound names. */
  readonly lease?: ReadonlyMap<string, string> | undefined;
  /** What the controllers logged during the step, a line an entry. */
  readonly log?: TextExpectation | undefined;
  readonly output?: TextExpectation | undefined;
}

export interface DropExpectation {
  readonly stage?: string | undefined;
  readonly chassis?: string | undefined;
  readonly code?: string | undefined;
  /** A part of the reason's text. */
  readonly reason?: string | undefined;
}

export interface TextExpectation {
  readonly contains: readonly string[];
  readonly lacks: readonly string[];
  /** The whole text, but for white space at its ends and at the ends of lines. */
  readonly equals: string | undefined;
}
