import { derivedOnce, sameContent } from "../engine/context.ts";
import type { Code } from "../pipeline/code.ts";
import { readMac } from "./addresses.ts";

export type Options = ReadonlyMap<string, string>;

/** As in OVN, anything but the opposite of the default means the default. */
export function isOn(options: Options, key: string, byDefault: boolean = false): boolean {
  const value = options.get(key)?.toLowerCase();
  return byDefault ? value !== "false" : value === "true";
}

export function numberIn(options: Options, key: string): number | undefined {
  const value = options.get(key);
  return value !== undefined && /^\d{1,10}$/.test(value) ? Number(value) : undefined;
}

/** The options of NB_Global that shape flows. */
export interface Settings {
  readonly defaultAclDrop: boolean;
  readonly dropsInvalid: boolean;
  readonly answersForDownPorts: boolean;
  readonly switchesUseRouterBalancers: boolean;
  readonly reportsEmptyBalancers: boolean;
  readonly monitorMac: Code | undefined;
}

export const settings = derivedOnce(({ nb }): Settings => {
  const [global] = nb.rows("NB_Global", "options");
  const options: Options = global?.options ?? new Map();
  return {
    defaultAclDrop: isOn(options, "default_acl_drop"),
    dropsInvalid: isOn(options, "use_ct_inv_match", true),
    answersForDownPorts: isOn(options, "ignore_lsp_down", true),
    switchesUseRouterBalancers: isOn(options, "install_ls_lb_from_router"),
    reportsEmptyBalancers: isOn(options, "controller_event"),
    monitorMac: readMac(options.get("svc_monitor_mac")),
  };
}, sameContent);
