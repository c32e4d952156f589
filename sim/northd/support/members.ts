import { quoteText } from "../../../datapath/base/quote.ts";
import type { AddressSet } from "../../../topology/ovsdb/schemas/northbound.ts";
import { isSoundMember, parseMember } from "../../lflow/syntax/members.ts";
import type { Context } from "../engine/context.ts";

/** OVN takes any text as a member, and says so only in each controller's log, if at all. */
export function warnOfBadMembers({ nb, warn }: Context, row: AddressSet): void {
  const bad = nb.get(row, "addresses").filter((member) => !isSoundMember(member));
  if (bad.length === 0) return;
  const fate = parseMember(bad[0]) ? "of which OVN reads only the first address" : "which OVN leaves out";
  const others = bad.length > 1 ? `, and ${bad.length - 1} more that it cannot read` : "";
  warn({
    message: `address set ${row.name} holds ${quoteText(bad[0])}, ${fate}${others}`,
    hint: "Give each member as one address, network or MAC.",
    source: row._source,
  });
}
