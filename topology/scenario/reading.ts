import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { placeInScalar, type Scalar } from "./yaml/node.ts";

export type NameKind =
  | "chassis"
  | "host"
  | "link"
  | "VTEP gateway"
  | "switch"
  | "router"
  | "datapath"
  | "port"
  | "router port"
  | "port group"
  | "address set"
  | "load balancer"
  | "load balancer group"
  | "HA group"
  | "meter";

/** These share one set of names, in the southbound database or in steps. */
const PORT_KINDS: readonly NameKind[] = ["port", "router port", "host"];

type Mentions = readonly { readonly name: string; readonly offset: number }[];

/** The names that a match or a list of actions uses. */
interface MentionedNames {
  readonly addressSets: Mentions;
  readonly portGroups: Mentions;
  readonly ports: Mentions;
}

/** The logical flow languages belong to a higher layer. Each check throws an `InputError` with an offset. */
export interface Languages {
  checkMatch(text: string): MentionedNames;
  checkActions(text: string): MentionedNames;
}

/** What shapes note while one file is read, to be checked when all of it is known. */
export class Reading {
  private readonly languages: Languages | undefined;
  readonly commandBlocks: string[] = [];
  private readonly fileText: string;
  private readonly declared = new Map<NameKind, Map<string, Scalar>>();
  private readonly references: { kind: NameKind; name: Scalar }[] = [];
  private readonly expressions: { expression: Scalar; names: MentionedNames }[] = [];

  constructor(fileText: string, languages: Languages | undefined) {
    this.fileText = fileText;
    this.languages = languages;
  }

  declare(kind: NameKind, name: Scalar): void {
    for (const rival of PORT_KINDS.includes(kind) ? PORT_KINDS : [kind]) {
      const first = this.namesOf(rival).get(name.text);
      if (!first) continue;
      throw new InputError(`there is already a ${rival} named ${JSON.stringify(name.text)}`, {
        hint: `It is on line ${first.source.line}. Rename one of them.`,
        source: name.source,
      });
    }
    this.namesOf(kind).set(name.text, name);
  }

  hasPort(name: string): boolean {
    return PORT_KINDS.some((kind) => this.namesOf(kind).has(name));
  }

  refer(kind: NameKind, name: Scalar): void {
    this.references.push({ kind, name });
  }

  /** Runs one of the `languages` checks, and moves its error to the exact place in the file. */
  checkExpression(expression: Scalar, check: (languages: Languages) => MentionedNames): void {
    if (!this.languages) return;
    try {
      this.expressions.push({ expression, names: check(this.languages) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw error.at(placeInScalar(this.fileText, expression, error.offset ?? 0));
    }
  }

  checkReferences(): void {
    for (const { kind, name } of this.references) {
      const known = this.namesOf(kind);
      // Steps take a VTEP gateway down or stop it as they do a chassis.
      if (kind === "chassis" && this.namesOf("VTEP gateway").has(name.text)) continue;
      if (!known.has(name.text)) throw unknownName(kind, name.text, [...known.keys()]).at(name.source);
    }
  }

  /** `impliedPorts` exist without being declared. */
  checkExpressionNames(impliedPorts: readonly string[]): void {
    if (this.expressions.length === 0) return;
    const keys = (kind: NameKind): string[] => [...this.namesOf(kind).keys()];
    const groups = keys("port group");
    const groupSets = groups.flatMap((group) => [`${group}_ip4`, `${group}_ip6`]);
    this.checkMentions("port group", "portGroups", groups);
    this.checkMentions("address set", "addressSets", [...keys("address set"), ...groupSets]);
    this.checkMentions("port", "ports", [...keys("port"), ...keys("router port"), ...impliedPorts]);
  }

  private checkMentions(kind: NameKind, list: keyof MentionedNames, names: readonly string[]): void {
    const known = new Set(names);
    for (const { expression, names: mentioned } of this.expressions) {
      for (const { name, offset } of mentioned[list]) {
        if (!known.has(name) && !this.mayBeMadeLater(name)) {
          throw unknownName(kind, name, names).at(placeInScalar(this.fileText, expression, offset));
        }
        known.add(name);
      }
    }
  }

  /** Commands run later, so a name that one mentions gets the benefit of the doubt, as do the names OVN makes. */
  private mayBeMadeLater(name: string): boolean {
    const stem = name.replace(/^cr-|_ip[46]$/g, "");
    if (name === "" || name === "none" || name.startsWith("_MC_") || name === "svc_monitor_mac") return true;
    if (name.startsWith("cr-") && this.namesOf("router port").has(stem)) return true;
    return this.commandBlocks.some((block) => block.includes(stem));
  }

  private namesOf(kind: NameKind): Map<string, Scalar> {
    let names = this.declared.get(kind);
    if (!names) this.declared.set(kind, (names = new Map()));
    return names;
  }
}

const MOST_NAMES_LISTED = 8;

export function unknownName(kind: string, name: string, known: readonly string[]): InputError {
  const listed = known.slice(0, MOST_NAMES_LISTED).join(", ") + (known.length > MOST_NAMES_LISTED ? ", ..." : ".");
  const hint =
    didYouMean(name, known) ??
    (known.length > 0 ? `The scenario has ${listed}` : "The scenario has none: declare it first.");
  return new InputError(`there is no ${kind} named ${JSON.stringify(name)}`, { hint });
}
