/** What happens to a packet before a bridge's flow tables see it. */
import { Word } from "../../packet/key.ts";
import { drops } from "../drops.ts";
import { observeArrival } from "../observers.ts";
import type { Port } from "../port.ts";
import type { DropReason } from "../trace.ts";
import { lookUp } from "./tables.ts";
import type { Translation } from "./translation.ts";

/** A packet comes from a port, through a patch port, or from conntrack or a controller. */
type Entrance = "port" | "patch" | "pause";

export function enterBridge(pass: Translation, table: number | undefined, depth: number, entrance: Entrance): void {
  const { bridge } = pass;
  const { mirrors, gates, monitoring } = bridge;
  const port =
    (mirrors ?? gates ?? monitoring ?? bridge.switch.awaitsFlows) && bridge.ports.get(pass.working.read(Word.inPort));
  if (!port) return table === undefined ? undefined : lookUp(pass, table, depth);
  if (monitoring && entrance === "port") observeArrival(pass, monitoring, port);
  const obstacle = entrance === "pause" ? undefined : obstacleTo(port, entrance);
  if (obstacle) return pass.drop(obstacle);
  if (table !== undefined) pass.schedule(() => lookUp(pass, table, depth));
  if (entrance !== "patch") mirrors?.copy(pass, port, "sources");
}

function obstacleTo(port: Port, entrance: Entrance): DropReason | undefined {
  const { mirrors, gates, switch: owner } = port.bridge;
  if (owner.awaitsFlows) return drops.awaitingFlows();
  if (entrance === "port" && mirrors?.reserves(port)) return drops.mirrorPort(port.name);
  // A port that is learning lets NORMAL see the packet. Its outputs are refused.
  return gates && !gates.learns(port) ? gates.obstacle(port) : undefined;
}
