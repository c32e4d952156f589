import { expect, test } from "vitest";
import { NETWORK } from "../support/cli.ts";
import { runSteps } from "../support/lab.ts";

test("northd removes a stray HA group, even one that a port refers to", () => {
  const [, { output }] = runSteps(NETWORK, [
    "sbctl: --id=@g create HA_Chassis_Group name=stray -- set Port_Binding a ha_chassis_group=@g",
    "sbctl: list HA_Chassis_Group",
  ]);
  expect(output).toBe("");
});
