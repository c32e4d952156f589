import type {
  ChassisStep,
  CommandStep,
  LinkStep,
  PlugStep,
  UnplugStep,
  WaitStep,
} from "../../../topology/scenario/scenario.ts";
import type { Network } from "../../network/network.ts";
import { plug } from "../build.ts";
import { type Commands, placed } from "../commands.ts";
import type { Outcome } from "../result.ts";
import type { StepContext } from "./context.ts";

type ChangeStep = CommandStep | PlugStep | UnplugStep | ChassisStep | LinkStep | WaitStep;

/** Carries out a step that sends nothing itself. The frames that it causes go to the guests, and are not reported. */
export function change(step: ChangeStep, { network, guests }: StepContext, commands: Commands): Outcome {
  if (step.kind === "wait") {
    network.wait(step.milliseconds);
    return {};
  }
  let output: string | undefined;
  if ("blocks" in step) output = step.blocks.map((block) => commands.runBlock(step.kind, block)).join("");
  else if (step.kind === "plug") plug(step.placements, network);
  else if (step.kind === "unplug")
    for (const { text, source } of step.ports) placed(source, () => network.unplug(text));
  else if ("links" in step) changeLinks(step, network);
  else placed(step.chassis.source, () => changeChassis(step, network));
  network.settle();
  guests.restart();
  return { output };
}

function changeLinks({ kind, links, silently }: LinkStep, network: Network): void {
  const state = kind === "mend" ? "whole" : silently ? "silent" : "cut";
  for (const { text, source } of links) placed(source, () => network.links.setState(text, state));
}

function changeChassis({ kind, chassis }: ChassisStep, network: Network): void {
  if (kind === "down") network.outages.set(chassis.text, chassis.source);
  if (kind === "stop") network.stop(chassis.text);
  else if (kind === "start") network.start(chassis.text);
  else network.setConnected(chassis.text, kind === "up");
}
