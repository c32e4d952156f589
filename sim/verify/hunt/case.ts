/** A generated scenario as plain data, which can be cut down and saved. */
import { stringify } from "yaml";
import { parseScenario } from "../../../topology/scenario/load.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";

export interface CaseChassis {
  readonly ip: string;
  readonly encap: string | readonly string[];
  readonly "bridge-mappings"?: Readonly<Record<string, string>>;
  readonly vsctl?: string;
}

interface CaseSend {
  readonly name: string;
  readonly send: { readonly from: string; readonly hex: string };
  readonly expect?: { readonly frames: Readonly<Record<string, readonly string[]>> };
}

export type CaseStep =
  | CaseSend
  | { readonly nbctl: string }
  | { readonly vsctl: Readonly<Record<string, string>> }
  | { readonly plug: Readonly<Record<string, string>> }
  | { readonly unplug: string };

export interface Case {
  readonly name: string;
  readonly chassis: Readonly<Record<string, CaseChassis>>;
  readonly hosts: Readonly<Record<string, { readonly network: string }>>;
  readonly vifs: Readonly<Record<string, string>>;
  /** One command line each. */
  readonly nbctl: readonly string[];
  readonly steps: readonly CaseStep[];
}

export function yamlOf(subject: Case): string {
  const document = { ...subject, nbctl: `${subject.nbctl.join("\n") || "init"}\n` };
  const filled = Object.entries(document).filter(([, value]) => Object.keys(value).length > 0);
  return stringify(Object.fromEntries(filled), { lineWidth: 0, aliasDuplicateObjects: false });
}

export function scenarioOf(subject: Case): Scenario {
  return parseScenario(yamlOf(subject), "hunted.yaml");
}
