import { hashText } from "../base/random.ts";
import type { Port } from "./port.ts";

/** A port's own Ethernet address. Unless it was given one, that is locally administered, and the same in every run. */
export function portMac({ name, bridge }: Pick<Port, "name" | "bridge">): bigint {
  const given = (name === bridge.name ? bridge.ownMac : undefined) ?? bridge.portNamed(name)?.config.mac;
  return given ?? 0xaa55_0000_0000n | BigInt(hashText(name, hashText(bridge.switch.name)));
}
