/** Makes a network, its changes and its traffic from a seed. */
import { InputError } from "../../../datapath/base/errors.ts";
import { describeFrame, toHex } from "../../../datapath/packet/codec.ts";
import { NEVER_STOPS } from "../../controller/packet-ins.ts";
import { Lab } from "../../lab/lab.ts";
import type { StepResult } from "../../lab/result.ts";
import { type Case, type CaseStep, scenarioOf } from "./case.ts";
import { Dice } from "./dice.ts";
import { withoutLeftovers } from "./leftovers.ts";
import { Cloud } from "./network/cloud.ts";
import { CHANGES, type Feature, FEATURES, ONLY_AT_FIRST } from "./network/features.ts";
import { layOut } from "./network/layout.ts";
import { namedSets } from "./network/security.ts";
import { Traffic } from "./traffic/traffic.ts";

/** A change falls between each two rounds. */
const ROUNDS = 4;
const FRAMES_PER_ROUND = 40;

/** With `observe`, every frame is traced. */
export function generate(seed: number, observe?: (result: StepResult) => void): Case {
  const dice = new Dice(seed);
  const cloud = new Cloud(dice);
  layOut(cloud);
  namedSets(cloud);
  const features = FEATURES.filter(([share]) => dice.chance(share));
  for (const [, most, add] of features) for (let count = dice.between(1, most); count > 0; count--) add(cloud);

  const { chassis, hosts } = cloud;
  const bare = { name: `Generated network ${seed}`, chassis, hosts, vifs: { ...cloud.vifs }, nbctl: [], steps: [] };
  const lab = Lab.build(scenarioOf(bare), { tracing: observe !== undefined, keepTraces: observe !== undefined });
  const nbctl = accepted(lab, cloud.takeCommands());
  const steps: CaseStep[] = [];
  const traffic = new Traffic(cloud, (from, frame) => {
    if (!lab.network.endpoints.has(from)) return new Map();
    const result = lab.runStep({ kind: "send", from: { text: from }, frame });
    if (lab.warnings.some(({ hint }) => hint === NEVER_STOPS)) return new Map();
    observe?.(result);
    steps.push({ name: `${from}: ${describeFrame(frame)}`, send: { from, hex: toHex(frame) } });
    return result.frames ?? new Map();
  });
  const changes = [...CHANGES, ...features.map(([, , add]) => add).filter((add) => !ONLY_AT_FIRST.includes(add))];
  const change = (): CaseStep[] => (dice.chance(0.3) ? move(cloud, lab) : reconfigure(cloud, lab, changes));
  for (let round = 0; round < ROUNDS; round++) {
    steps.push(...withoutLeftovers(cloud, lab, round > 0 ? change : () => []));
    traffic.claimVirtualPorts();
    for (let count = 0; count < FRAMES_PER_ROUND; count++) traffic.advance();
  }
  return { ...bare, nbctl, steps };
}

/** Features do not check one another, so a command may ask for something twice, or name something that is gone. */
function accepted(lab: Lab, commands: readonly string[]): string[] {
  return commands.filter((text) => {
    try {
      return lab.runStep({ kind: "nbctl", blocks: [{ text }] }).passed;
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}

function reconfigure(cloud: Cloud, lab: Lab, changes: readonly Feature[]): CaseStep[] {
  const { dice, undoings } = cloud;
  for (let count = dice.between(1, 3); count > 0; count--) {
    if (undoings.length > 0 && dice.chance(0.4)) cloud.nbctl(undoings.splice(dice.below(undoings.length), 1)[0]);
    else dice.pick(changes)(cloud);
  }
  const commands = accepted(lab, cloud.takeCommands());
  return commands.length > 0 ? [{ nbctl: `${commands.join("\n")}\n` }] : [];
}

function move(cloud: Cloud, lab: Lab): CaseStep[] {
  const { endpoint: port } = cloud.dice.pick(cloud.guests);
  if (port in cloud.vifs && cloud.dice.chance(0.2)) {
    delete cloud.vifs[port];
    lab.runStep({ kind: "unplug", ports: [{ text: port }] });
    return [{ unplug: port }];
  }
  const chassis = (cloud.vifs[port] = cloud.anyChassis());
  lab.runStep({ kind: "plug", placements: [{ port: { text: port }, chassis: { text: chassis } }] });
  return [{ plug: { [port]: chassis } }];
}
