import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { actions, match, sendBack } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { families, switchReg } from "../pipeline/registers.ts";
import { switchIn } from "../pipeline/stages.ts";
import { allowServiceReply } from "./acls.ts";

/** Answers queries for the switch's DNS records, whatever server they were sent to. Other queries travel on. */
export function dns(context: Context, sink: Flows, row: LogicalSwitch): void {
  const zone = context.nb.watchAll(context.nb.get(row, "dns_records")).find(({ records }) => records.size > 0);
  if (!zone) return;
  const flows = sink.for(zone);
  const { dnsAnswered: answered } = switchReg;
  flows.add(switchIn.dns_lookup, 100, match`udp.dst == 53`, actions`${answered} = dns_lookup(); next;`);
  for (const ip of families) {
    const reply = actions`eth.dst <-> eth.src; ${ip}.src <-> ${ip}.dst; udp.dst = udp.src; udp.src = 53; ${sendBack}`;
    flows.add(switchIn.dns_response, 100, match`${ip} && udp.dst == 53 && ${answered}`, reply);
  }
  allowServiceReply(context, flows, row, match`udp.src == 53`);
}
