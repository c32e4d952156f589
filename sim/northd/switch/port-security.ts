import { isEnabled, type Switch } from "../model/switch.ts";
import { actions, all, always, match } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { switchReg } from "../pipeline/registers.ts";
import { switchIn, switchOut } from "../pipeline/stages.ts";

const { portSecurityFailed: failed } = switchReg;

/** Admits frames to the switch and lets them out. The controller holds each port's allowed addresses. */
export function portSecurity(flows: Flows, { name, ports, passesVlans }: Switch): void {
  flows.drop(switchIn.check_port_sec, 100, match`eth.src[40]`, {
    code: "multicast-source",
    text: "the source MAC is a multicast address",
  });
  if (!passesVlans) {
    flows.drop(switchIn.check_port_sec, 100, match`vlan.present`, {
      code: "vlan-tagged",
      text: `the frame has a VLAN tag, and switch ${name} does not have vlan-passthru`,
    });
  }
  flows.add(switchIn.check_port_sec, 50, always, actions`${failed} = check_in_port_sec(); next;`);
  flows.drop(switchIn.apply_port_sec, 50, match`${failed} == 1`, {
    code: "port-security",
    text: "the sender's port security does not allow these source addresses",
  });

  flows.add(switchOut.check_port_sec, 100, match`eth.mcast`, actions`${failed} = 0; next;`);
  flows.add(switchOut.check_port_sec, 0, always, actions`${failed} = check_out_port_sec(); next;`);
  flows.drop(switchOut.apply_port_sec, 50, match`${failed} == 1`, {
    code: "port-security",
    text: "the receiver's port security does not allow these destination addresses",
  });
  flows.add(switchOut.apply_port_sec, 0, always, actions`output;`);

  for (const port of ports) {
    if (isEnabled(port) || port.type === "external") continue;
    const refusal = { code: "port-disabled", text: `port ${port.name} is disabled` } as const;
    flows.for(port).drop(switchIn.check_port_sec, 100, match`inport == ${port}`, refusal);
    // OVN installs this only on a VIF's own chassis, so frames from elsewhere still reach a MAC that was learnt on it.
    const isHere = port.type === "" && match`is_chassis_resident(${port})`;
    flows.for(port).drop(switchIn.l2_unknown, 50, all(match`outport == ${port}`, isHere), refusal);
  }
}
