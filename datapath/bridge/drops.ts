/** Every reason for which a bridge drops a packet. A table miss is not here: it is a lookup that has no flow. */
import { MAX_DEPTH, MAX_RESUBMITS, MAX_STACK_BYTES } from "./limits.ts";
import type { DropReason } from "./trace.ts";

type BridgeDropCode =
  | "recursion-limit"
  | "resubmit-limit"
  | "stack-limit"
  | "forwarding-loop"
  | "input-port"
  | "no-such-port"
  | "no-peer"
  | "port-blocked"
  | "not-connected"
  | "no-such-group"
  | "no-live-port"
  | "no-controller"
  | "not-tracked"
  | "lost-after-patch"
  | "ttl-expired"
  | "meter"
  | "policing"
  | "vlan"
  | "protected"
  | "mirror-port"
  | "snooping"
  | "bond"
  | "bond-duplicate"
  | "stp"
  | "stp-blocked"
  | "control-frame"
  | "mtu"
  | "qos"
  | "flow-restore-wait"
  | "normal";

type BridgeDrop = DropReason<BridgeDropCode>;

function reason(code: BridgeDropCode, text: string): BridgeDrop {
  return { code, text };
}

export const drops = {
  tooDeep: () => reason("recursion-limit", `resubmits, groups and patch ports nested over ${MAX_DEPTH} deep`),
  tooManyResubmits: () => reason("resubmit-limit", `one pass needed over ${MAX_RESUBMITS} resubmits`),
  stackTooDeep: () => reason("stack-limit", `the stack grew to ${MAX_STACK_BYTES} bytes`),
  loop: () => reason("forwarding-loop", "the frame is in a forwarding loop"),
  lostAfterPatch: () =>
    reason("lost-after-patch", "Open vSwitch 3.1 loses a controller's packet that meets conntrack after a patch port"),
  inputPort: (port: string) => reason("input-port", `output to ${port} is skipped, as the packet came in by it`),
  noSuchPort: (ofport: number) => reason("no-such-port", `there is no port number ${ofport}`),
  noPeer: (port: string) => reason("no-peer", `patch port ${port} has no peer`),
  blocked: (port: string, flag: string) => reason("port-blocked", `port ${port} is set to ${flag}`),
  notConnected: (port: string) => reason("not-connected", `nothing is connected to port ${port}`),
  noSuchGroup: (id: number) => reason("no-such-group", `there is no group ${id}`),
  noLiveBucket: (id: number) => reason("no-live-port", `group ${id} has no live bucket`),
  noLiveMember: () => reason("no-live-port", "no port of the bundle is live"),
  noController: () => reason("no-controller", "the bridge has no controller"),
  notTracked: () => reason("not-tracked", "resubmit(ct) needs an IP packet that conntrack has seen"),
  ttlExpired: () => reason("ttl-expired", "the TTL ran out"),
  meter: (id: number) => reason("meter", `the rate of meter ${id} was exceeded`),
  policing: (port: string) => reason("policing", `the ingress policing rate of port ${port} was exceeded`),
  wrongVlan: (port: string, vid: number) =>
    reason("vlan", `port ${port} does not take ${vid === 0 ? "untagged frames" : `frames tagged with VLAN ${vid}`}`),
  notTrunked: (port: string, scope: string) => reason("vlan", `trunk port ${port} does not carry ${scope}`),
  protected: (from: string, to: string) => reason("protected", `ports ${from} and ${to} are both protected`),
  mirrorPort: (port: string) => reason("mirror-port", `port ${port} is reserved for a mirror's output`),
  snooping: (text: string) => reason("snooping", text),
  bond: (bond: string, text: string) => reason("bond", `bond ${bond} ${text}`),
  bondDuplicate: (bond: string, text: string) => reason("bond-duplicate", `bond ${bond} ${text}`),
  redundantPort: (protocol: string, port: string) =>
    reason("stp-blocked", `${protocol} blocks port ${port}, which would close a loop`),
  spanningTree: (protocol: string, port: string, state: string) =>
    reason("stp", `${protocol} has port ${port} in the ${state} state`),
  controlFrame: (protocol: string, port: string) => reason("control-frame", `${protocol} on port ${port} takes it`),
  mtu: (what: string, mtu: number) => reason("mtu", `the frame is too large for ${what}, whose MTU is ${mtu}`),
  qos: (text: string) => reason("qos", text),
  nullPort: (port: string) => reason("not-connected", `port ${port} has type null, and discards everything`),
  awaitingFlows: () => reason("flow-restore-wait", "the switch handles no packets while flow-restore-wait is set"),
  normal: (text: string) => reason("normal", text),
} as const;
