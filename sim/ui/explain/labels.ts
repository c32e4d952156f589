/** One line each for steps, packets, copies and stops. */
import { markSpan, outcomeSpan } from "../../report/text.ts";
import type { ConntrackStep, Disposition, Drop, LookupStep, Path, TracedPacket } from "../../trace/model.ts";
import { withoutMacs } from "../../trace/render.ts";
import { type Line, type Span } from "../../trace/terminal.ts";
import { type Happening, isIdle, isLookup, type Leg, type Moment, RULES, type Zoom } from "../model/journey.ts";
import type { Entry } from "../model/session.ts";

export function entryLine({ result, number, isTyped }: Entry): Line {
  return [markSpan(result), ["faint", isTyped ? " + " : ` ${number} `], result.title, "  ", outcomeSpan(result)];
}

/** Without the addresses, which would push what tells packets apart out of sight. */
function kindOf(summary: string): string {
  return withoutMacs(summary)
    .replace(/, ttl .*/, "")
    .replace(/(\S+) \S+ > \S+/, "$1");
}

export function packetLine({ from, summary, failed }: TracedPacket): Line {
  return [[failed ? "bad" : "plain", from], ["faint", ": "], kindOf(summary)];
}

export function endLine(disposition: Disposition): Line {
  if (disposition.kind === "delivered") return [["good", "✓ delivered"], " to ", ["strong", disposition.to]];
  if (disposition.kind === "consumed") return [["faint", `· ${disposition.text}`]];
  const { drop, incidental } = disposition;
  return incidental ? [["faint", `· discarded ${whereOf(drop)}`]] : [["bad", "✗ dropped"], ` ${whereOf(drop)}`];
}

export function copyLine({ disposition, generated }: Path): Line {
  const made = generated && disposition.kind === "delivered" ? `: OVN's own ${kindOf(disposition.summary)}` : "";
  return [...endLine(disposition), ["faint", disposition.kind === "dropped" ? `: ${disposition.drop.reason}` : made]];
}

function whereOf({ stage, chassis }: Drop): string {
  if (stage === "guest") return "by the guest";
  if (stage === "underlay") return "in the underlay";
  return `${stage === "port" ? "at a port" : `in ${stage}`}${chassis === undefined ? "" : ` on ${chassis}`}`;
}

export function legLine({ hop, datapath }: Leg): Line {
  const [kind, name] = datapath ? [datapath.kind, datapath.name] : ["bridge", hop.bridge];
  return [`${kind} `, ["strong", name], ["faint", " on "], ["strong", hop.chassis]];
}

/** What a lookup did, in a few words. */
function gist({ logical, openflow, purpose, cause, changes }: LookupStep): string {
  const rule = cause && RULES.get(cause.table);
  if (rule) return cause.name === undefined ? (cause.rule ?? rule) : `${rule} ${cause.name}`;
  const outport = changes.find(({ meaning, after }) => meaning === "outport" && after !== "0");
  if (logical && outport) return `→ ${outport.after}`;
  const rewrite = changes.findLast(({ kind }) => kind === "header");
  if (logical && rewrite) return `${rewrite.field} = ${rewrite.after}`;
  return logical ? "" : (purpose ?? openflow?.actions ?? "no match");
}

export function isNotable(what: Happening): boolean {
  return !isLookup(what) || gist(what) !== "";
}

/** OVN commits every connection with a NAT that changes nothing, which is not worth a mention. */
export function statesOf({ state, changes }: ConntrackStep): readonly string[] {
  return changes.some(({ kind }) => kind === "header") ? state : state.filter((name) => !name.endsWith("nat"));
}

export function momentLine({ what, leg }: Moment, zoom: Zoom, isDrop: boolean): Line {
  if (zoom === "hop" && leg) return [...legLine(leg), ["bad", isDrop ? " ✗" : ""]];
  if (isLookup(what)) {
    const number = zoom === "table" && what.stage !== `table ${what.table}` ? String(what.table).padEnd(3) : "";
    const tone = isDrop ? "bad" : isIdle(what) ? "faint" : what.logical ? "stage" : "plain";
    const margin: Span = isDrop ? ["bad", "✗ "] : "  ";
    return [margin, ["faint", number + (what.aside ? "↳ " : "")], [tone, what.stage], ["faint", `  ${gist(what)}`]];
  }
  const margin = zoom === "table" ? "     " : "  ";
  switch (what.kind) {
    case "sent":
      return [["strong", what.packet.from], " sends ", kindOf(what.packet.summary)];
    case "conntrack":
      return [
        margin,
        ["changed", "conntrack"],
        ["faint", `  ${[...(what.commit ? ["commit"] : []), ...statesOf(what)].join(", ")}`],
      ];
    case "tunnel":
      return [
        ["changed", `${what.type} tunnel`],
        ["faint", `  → ${what.dst}`],
      ];
    case "note":
      return [margin, ["faint", what.text]];
    case "end":
      return endLine(what.disposition);
  }
}
