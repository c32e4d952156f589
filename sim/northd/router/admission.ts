/** Frames coming into a router, and going out of it. */
import type { Context } from "../engine/context.ts";
import { attachmentOf } from "../model/links.ts";
import { onGatewayChassis, type Router, type RouterPort } from "../model/router.ts";
import { isEnabled } from "../model/switch.ts";
import { actions, all, always, type Code, match } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { routerIn, routerOut } from "../pipeline/stages.ts";
import { measure } from "./mtu.ts";

export function admissionDefaults(flows: Flows, { name }: Router): void {
  flows.drop(routerIn.admission, 100, match`vlan.present`, {
    code: "vlan-tagged",
    text: "the frame has a VLAN tag, which routers do not accept",
  });
  flows.drop(routerIn.admission, 100, match`eth.src[40]`, {
    code: "multicast-source",
    text: "the source MAC is a multicast address",
  });
  flows.drop(routerIn.admission, 0, always, {
    code: "not-for-router",
    text: `the destination MAC is not one that router ${name} has on this port and chassis`,
  });
  flows.drop(routerOut.delivery, 0, always, { code: "no-route", text: `router ${name} has no such output port` });
}

/** Takes in the frames that match, noting the port's MAC for the replies that the router may make. */
export function admit(context: Context, flows: Flows, port: RouterPort, frames: Code): void {
  const accept = actions`${routerReg.inportMac} = ${port.mac}; next;`;
  measure(context, flows, routerIn.admission, port, match`inport == ${port} && ${frames}`, accept);
}

export function portAdmission(context: Context, flows: Flows, port: RouterPort): void {
  if (!isEnabled(port.row)) {
    const refusal = { code: "port-disabled", text: `router port ${port.name} is disabled` } as const;
    flows.drop(routerIn.admission, 1, match`inport == ${port}`, refusal);
    flows.drop(routerOut.delivery, 1, match`outport == ${port}`, refusal);
    return;
  }
  // A VTEP gateway sends to whichever chassis it likes, so each must admit its frames.
  const isAnywhere = !port.redirect || attachmentOf(context, port)?.hasVtep;
  admit(context, flows, port, match`eth.mcast`);
  admit(context, flows, port, all(match`eth.dst == ${port.mac}`, !isAnywhere && onGatewayChassis(port)));
  flows.add(routerOut.delivery, 100, match`outport == ${port}`, actions`output;`);
}
