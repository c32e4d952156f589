/** Every key of a map column that has an effect, but for the options of tunnels. */
import { anyText, choice, flag, integer, ipv4, type Key, LARGEST, mac } from "./settings.ts";

/** In milliseconds: the most that fits a BFD message. */
const bfdInterval = integer(1, 4_294_967);
const uint16 = integer(0, 0xffff);
const lacpNumber = integer(1, 0xffff);
const rate = integer(1, Number.MAX_SAFE_INTEGER);
const agingTime = integer(15, 3600);
const tableSize = integer(10, 1_000_000);
const rstpCost = integer(1, 200_000_000);

const datapathId: Key<bigint> = {
  expected: "16 hex digits, not all zero",
  parse: (text) =>
    (/^(?:0x[\da-f]{1,16}|[\da-f]{16})$/i.test(text) && BigInt(text.replace(/^(0x)?/i, "0x"))) || undefined,
};

const ccmVlan: Key<number | "random"> = {
  expected: "a VLAN, or random",
  parse: (text) => (text === "random" ? text : integer(1, 4095).parse(text)),
};

export const SWITCH_KEYS = {
  "flow-limit": integer(0, LARGEST),
  "max-idle": integer(500, LARGEST),
  "flow-restore-wait": flag,
  // A served lab reads it. Otherwise statistics are current whenever a command asks.
  "stats-update-interval": integer(5000, LARGEST),
};

export const BRIDGE_KEYS = {
  hwaddr: mac,
  "datapath-id": datapathId,
  "forward-bpdu": flag,
  "mac-aging-time": agingTime,
  "mac-table-size": tableSize,
  // There is no in-band control, so turning it off asks for what already holds.
  "disable-in-band": choice("true"),
  "mcast-snooping-aging-time": agingTime,
  "mcast-snooping-table-size": tableSize,
  "mcast-snooping-disable-flood-unregistered": flag,
  "stp-system-id": mac,
  "stp-priority": uint16,
  "stp-hello-time": integer(1, 10),
  "stp-max-age": integer(6, 40),
  "stp-forward-delay": integer(4, 30),
  "rstp-address": mac,
  "rstp-priority": integer(0, 61_440),
  "rstp-ageing-time": integer(10, 1_000_000),
  "rstp-force-protocol-version": choice("0", "2"),
  "rstp-max-age": integer(6, 40),
  "rstp-forward-delay": integer(4, 30),
  "rstp-transmit-hold-count": integer(1, 10),
};

export const PORT_KEYS = {
  "priority-tags": choice("never", "if-nonzero", "always", "true", "false"),
  "qinq-ethtype": choice("802.1ad", "802.1q"),
  "mcast-snooping-flood": flag,
  "mcast-snooping-flood-reports": flag,
  "bond-hash-basis": integer(0, 0xffff_ffff),
  "bond-rebalance-interval": integer(0, LARGEST),
  "bond-detect-mode": choice("carrier", "miimon"),
  "bond-miimon-interval": integer(1, LARGEST),
  "bond-primary": anyText,
  "all-members-active": flag,
  "lacp-system-id": mac,
  "lacp-system-priority": lacpNumber,
  "lacp-time": choice("fast", "slow"),
  "lacp-fallback-ab": flag,
  "stp-enable": flag,
  "stp-port-num": integer(1, 255),
  "stp-port-priority": integer(0, 255),
  "stp-path-cost": uint16,
  "rstp-enable": flag,
  "rstp-port-num": integer(1, 4095),
  "rstp-port-priority": integer(0, 240),
  "rstp-path-cost": rstpCost,
  "rstp-port-path-cost": rstpCost,
  "rstp-port-admin-edge": flag,
  "rstp-port-auto-edge": flag,
  "rstp-admin-p2p-mac": integer(0, 2),
  "rstp-port-mcheck": flag,
};

export const INTERFACE_KEYS = {
  cfm_interval: integer(1, 600_000),
  cfm_extended: flag,
  cfm_demand: flag,
  cfm_opstate: choice("up", "down"),
  cfm_ccm_vlan: ccmVlan,
  cfm_ccm_pcp: integer(0, 7),
  "lacp-port-id": lacpNumber,
  "lacp-port-priority": lacpNumber,
  "lacp-aggregation-key": lacpNumber,
};

export const BFD_KEYS = {
  enable: flag,
  min_tx: bfdInterval,
  min_rx: bfdInterval,
  decay_min_rx: integer(0, 4_294_967),
  mult: integer(1, 255),
  forwarding_if_rx: flag,
  cpath_down: flag,
  check_tnl_key: flag,
  oam: flag,
  bfd_local_src_mac: mac,
  bfd_local_dst_mac: mac,
  bfd_remote_dst_mac: mac,
  bfd_src_ip: ipv4,
  bfd_dst_ip: ipv4,
};

export const LLDP_KEYS = { enable: flag };
export const PATCH_KEYS = { peer: anyText };
export const SHAPER_KEYS = { "max-rate": rate };
export const POLICER_KEYS = { cir: rate, cbs: rate };
export const HFSC_QUEUE_KEYS = { "min-rate": rate, "max-rate": rate };
export const HTB_QUEUE_KEYS = { ...HFSC_QUEUE_KEYS, burst: rate, priority: integer(0, 0xffff_ffff) };

export const IPFIX_KEYS = {
  "enable-tunnel-sampling": flag,
  "enable-input-sampling": flag,
  "enable-output-sampling": flag,
  virtual_obs_id: anyText,
};
