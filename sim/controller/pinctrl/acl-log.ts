/** The line that `log` writes, as ovn-controller formats it. */
import { type Field, readSubfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { formatMatch } from "../../../datapath/openflow/format-match.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { prerequisiteHolds } from "../../../datapath/openflow/prerequisites.ts";
import type { Key } from "../../../datapath/packet/key.ts";
import type { LogRequest } from "../../lflow/requests.ts";

const { eth_src, eth_dst, eth_type, vlan_tci } = fields;

/** Every header field that the packet has, in the notation of an OpenFlow match. */
function describeHeaders(key: Key): string {
  const isLogged = (field: Field): boolean =>
    field.prerequisite !== undefined && !field.name.startsWith("ct_") && prerequisiteHolds(field, key);
  const logged = [eth_src, eth_dst, eth_type, vlan_tci, ...Object.values(fields).filter(isLogged)];
  return formatMatch(logged.reduce((match, field) => match.with(field, readSubfield(key, subfield(field))), Match.all));
}

export function aclLogLine({ name, verdict, severity, pipeline }: LogRequest, key: Key): string {
  const direction = pipeline === "ingress" ? "from-lport" : "to-lport";
  const label = JSON.stringify(name ?? "<unnamed>");
  return `name=${label}, verdict=${verdict}, severity=${severity}, direction=${direction}: ${describeHeaders(key)}`;
}
