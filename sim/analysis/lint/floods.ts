/**
 * Broadcasts that real OVN cannot deliver. The costs are those of OVN 23.03's tables, not of this project's, and the
 * sizes at which they pass the limit were recorded from it.
 */
import { MAX_RESUBMITS } from "../../../datapath/bridge/limits.ts";
import { datapathName } from "../../trace/names.ts";
import { counted } from "../../trace/terminal.ts";
import { grouped } from "../lists.ts";
import type { Survey } from "./survey.ts";

/** Table lookups for an ARP request: on its way to the flood, then for each copy. */
const Lookups = { ingress: 31, toPort: 13, toRouter: 18 } as const;

export function checkFloods(survey: Survey): void {
  const { nb, network } = survey;
  for (const [datapath, ports] of grouped(network.sb.rows("Port_Binding"), (port) => port.datapath)) {
    if (datapath.external_ids.has("logical-router")) continue;
    // Every chassis runs the distributed routers itself.
    const everywhere = ports.filter(({ type }) => type === "patch");
    const uplinks = ports.filter(({ type }) => type === "localnet" || type === "localport").length;
    const placed = grouped(
      ports.filter(({ type, chassis }) => chassis && (type === "" || type === "l3gateway")),
      ({ chassis }) => chassis?.name,
    );
    const loads = [...(placed.size > 0 ? placed : [[undefined, []] as const])].map(([host, local]) => {
      const vifs = local.filter(({ type }) => type === "").length;
      const routers = everywhere.length + local.length - vifs;
      // The sender gets no copy.
      return {
        host,
        vifs,
        routers,
        lookups: Lookups.ingress + (vifs + uplinks - 1) * Lookups.toPort + routers * Lookups.toRouter,
      };
    });
    const { host, vifs, routers, lookups } = loads.reduce((worst, load) =>
      load.lookups > worst.lookups ? load : worst,
    );
    if (lookups <= MAX_RESUBMITS) continue;
    const row = nb.find("Logical_Switch", "_uuid", datapath.external_ids.get("logical-switch") ?? "") ?? datapath;
    const copies = [...(vifs ? [counted(vifs, "port")] : []), ...(routers ? [counted(routers, "router")] : [])].join(
      " and ",
    );
    const message = `a broadcast on switch ${datapathName(datapath)} is lost${host ? ` on ${host}` : ""}: copying it to ${copies} takes about ${lookups} table lookups`;
    survey.report(
      "flood-too-large",
      row,
      message,
      routers > vifs
        ? "Spread the routers over several switches."
        : "Spread the ports over more chassis, or split the switch.",
    );
  }
}
