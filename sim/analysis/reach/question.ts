/** The options that `reach` and `diff` share. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { ReachQuestion } from "../../../topology/scenario/format/reach.ts";
import { parseServiceRange, SERVICE_SYNTAX, type ServiceRange } from "../../../topology/scenario/format/services.ts";
import { choiceOf } from "../../cli/choices.ts";
import type { Arguments } from "../../cli/command.ts";

function itemsOf({ options }: Arguments, name: string): string[] {
  const items = options
    .get(name)
    ?.split(",")
    .map((item) => item.trim());
  if (items?.includes(""))
    throw new InputError(`--${name} has an empty item`, { hint: "Put one comma between items." });
  return items ?? [];
}

function serviceOf(text: string): ServiceRange {
  const range = parseServiceRange(text);
  if (range) return range;
  throw new InputError(`${JSON.stringify(text)} is not a service`, { hint: `Write ${SERVICE_SYNTAX}.` });
}

export function questionOf(args: Arguments): ReachQuestion {
  const [from, to] = ["from", "to"].map((name) => itemsOf(args, name).map((text) => ({ text })));
  const [services, except] = ["services", "except"].map((name) => itemsOf(args, name).map(serviceOf));
  const family = choiceOf(args, "family", ["ipv4", "ipv6"]);
  return { from, to, services, except, ipVersion: family && (family === "ipv4" ? 4 : 6) };
}
