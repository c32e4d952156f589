/** Every action, by name. Assignments, exchanges and `ip.ttl--` start with a field, and are in assignment.ts. */
import { STACK_STATEMENTS } from "./assignment.ts";
import { CONNECTION_FIELD_CALLS } from "./connection-fields.ts";
import { CONNTRACK_STATEMENTS } from "./conntrack.ts";
import { CONTROL_CALLS, CONTROL_STATEMENTS } from "./control.ts";
import type { Call, Statement } from "./declaration.ts";
import { DHCP_CALLS } from "./dhcp.ts";
import { DRAFT_STATEMENTS } from "./draft.ts";
import { LEARNING_STATEMENTS } from "./learning.ts";
import { LOAD_BALANCING_STATEMENTS } from "./load-balancing.ts";
import { LOOKUP_CALLS, LOOKUP_STATEMENTS } from "./lookups.ts";
import { NEW_PACKET_STATEMENTS } from "./new-packets.ts";
import { QOS_STATEMENTS } from "./qos.ts";
import { REPORT_STATEMENTS } from "./reports.ts";
import { ADVERTISEMENT_CALLS } from "./router-advertisement.ts";

export const STATEMENTS: ReadonlyMap<string, Statement> = new Map(
  Object.entries({
    ...CONTROL_STATEMENTS,
    ...STACK_STATEMENTS,
    ...CONNTRACK_STATEMENTS,
    ...LOAD_BALANCING_STATEMENTS,
    ...LOOKUP_STATEMENTS,
    ...LEARNING_STATEMENTS,
    ...NEW_PACKET_STATEMENTS,
    ...QOS_STATEMENTS,
    ...REPORT_STATEMENTS,
    ...DRAFT_STATEMENTS,
  }),
);

export const CALLS: ReadonlyMap<string, Call> = new Map(
  Object.entries({
    ...CONTROL_CALLS,
    ...CONNECTION_FIELD_CALLS,
    ...LOOKUP_CALLS,
    ...DHCP_CALLS,
    ...ADVERTISEMENT_CALLS,
  }),
);
