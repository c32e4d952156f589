/** What filters, marks and limits traffic, and the groups that such rules name. */

import { InputError } from "../../../datapath/base/errors.ts";
import { parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import { list, oneOf, optional, record, refine, required, scalar, several, type ValueOf } from "../shape.ts";
import {
  addressHint,
  boolean,
  integer,
  match,
  MAX_UINT32,
  options,
  priority,
  rate,
  reference,
  switchable,
} from "./values.ts";

const LONGEST_ACL_NAME = 63;

const ruleFields = {
  direction: required(oneOf("from-lport", "to-lport"), "from-lport for what a port sends, to-lport for what it gets."),
  priority: required(priority, "The highest priority that matches decides."),
  match: required(match, "A logical match, such as ip4.src == 10.0.0.0/24 && tcp.dst == 80."),
};

const aclName = scalar(`a name of at most ${LONGEST_ACL_NAME} characters`, (name) =>
  name.length <= LONGEST_ACL_NAME ? name : undefined,
);

const log = record("an ACL's log", {
  severity: optional(oneOf("alert", "warning", "notice", "info", "debug"), "The severity of its lines."),
  meter: optional(reference("meter"), "A meter that limits the rate of lines."),
});

const aclKeys = record("an ACL", {
  ...ruleFields,
  action: required(oneOf("allow", "allow-related", "allow-stateless", "drop", "reject"), "What happens to a match."),
  name: optional(aclName, "A name for logs and traces."),
  log: optional(switchable(log), "Whether, and how, to log each match."),
  afterLoadBalancer: optional(boolean, "Match after load balancing, against the backend's address.", false),
  label: optional(integer(0, MAX_UINT32), "A number to store with the connections that it allows.", 0),
  options,
});

const acl = refine(aclKeys, (keys) => {
  if (keys.afterLoadBalancer && keys.direction === "to-lport") {
    throw new InputError('"after-load-balancer" is for from-lport ACLs', {
      hint: "Remove it: to-lport ACLs always come after load balancing.",
    });
  }
  return keys;
});

export const acls = optional(list(acl), "Access control rules.", []);

const qosKeys = record("a QoS rule", {
  ...ruleFields,
  dscp: optional(integer(0, 63), "The DSCP value to mark packets with."),
  rate: optional(rate, "A limit, in kbit/s."),
  burst: optional(rate, "The burst above that limit, in kbit."),
});

export const qosRule = refine(qosKeys, (keys) => {
  if (keys.rate === undefined && keys.burst !== undefined) throw new InputError('"burst" needs "rate"');
  if (keys.rate === undefined && keys.dscp === undefined) throw new InputError('a QoS rule needs "dscp" or "rate"');
  return keys;
});

export const meter = record("a meter", {
  rate: required(rate, "The rate above which it drops."),
  unit: optional(oneOf("pktps", "kbps"), "Packets or kilobits a second.", "pktps"),
  burst: optional(integer(0, MAX_UINT32), "The burst above the rate, in packets or kilobits.", 0),
  fair: optional(boolean, "Give each ACL that uses the meter its own allowance."),
});

export const portGroup = record("a port group", {
  ports: optional(several(reference("port")), "Its members.", []),
  acls,
});

const setMember = scalar(
  "an IP address, a network or a MAC address",
  (written) => ((parsePrefix(written) ?? parseMac(written)) === undefined ? undefined : written),
  { hint: addressHint },
);

export const addressSet = refine(list(setMember), (addresses) => ({ addresses }));

export type AclKeys = ValueOf<typeof acl>;
export type QosKeys = ValueOf<typeof qosRule>;
