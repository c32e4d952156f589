import type { Nat as NatRow } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Nat, natsOf } from "../../northd/model/nat.ts";
import { hasGateway, type Router } from "../../northd/model/router.ts";
import { isEnabled } from "../../northd/model/switch.ts";
import { type Survey, whereIs } from "./survey.ts";

export function gatewayFix({ name }: Router): string {
  return `Pin the router with set Logical_Router ${name} options:chassis=CHASSIS, or give its outside port a gateway chassis.`;
}

function titleOf(router: Router, { type, external_ip, logical_ip }: NatRow): string {
  return `the ${type} rule of ${router.name} between ${logical_ip} and ${external_ip}`;
}

export function checkNat(survey: Survey): void {
  for (const router of survey.routers.filter(({ row }) => isEnabled(row))) {
    const readable = new Map(natsOf(survey.context, router.row).map((nat) => [nat.row, nat]));
    const destinations = new Map<string, Nat>();
    for (const row of router.row.nat) {
      const [nat, title] = [readable.get(row), titleOf(router, row)];
      const ignored = (fault: string, fix: string): void =>
        survey.report("nat-ignored", row, `${title} is ignored: ${fault}`, fix);
      if (!nat)
        ignored(
          "its addresses cannot be read",
          "external_ip takes one address, and logical_ip an address or a network.",
        );
      else if (!hasGateway(router))
        survey.report("nat-without-gateway", row, `${title} does nothing, because ${nat.fault}`, gatewayFix(router));
      else if (nat.fault)
        ignored(nat.fault, nat.gateway || router.chassis ? "Correct the rule, or delete it." : "Set its gateway_port.");
      else if (nat.floating && nat.gateway && !survey.nb.find("Logical_Switch_Port", "name", nat.floating.name)) {
        ignored(`its logical port ${nat.floating.name} does not exist`, "Name the port that has the inside address.");
      } else if (row.type !== "snat" && !nat.filter) {
        const key = `${nat.external.text} ${nat.gateway?.name}`;
        const first = destinations.get(key) ?? nat;
        destinations.set(key, first);
        if (first.logical.text === nat.logical.text) continue;
        const message = `${title} has the same outside address as the rule for ${first.logical.text} (${whereIs(first.row)})`;
        survey.report("duplicate-ip", row, message, "Give each inside address an outside address of its own.");
      }
    }
  }
}
