/** `ct_lb` and `ct_lb_mark`: a select group with one translating bucket for each backend. */
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Nat } from "../../../datapath/openflow/action.ts";
import { type Field, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { fieldByName, fieldNames, fields } from "../../../datapath/openflow/fields.ts";
import type { Bucket } from "../../../datapath/openflow/flow.ts";
import type { Lexer } from "../syntax/lexer.ts";
import { type Endpoint, endpoint, keyword, quoted } from "./arguments.ts";
import { defaultZone } from "./conntrack.ts";
import type { Encode, Statement, Statements } from "./declaration.ts";
import { load } from "./encoder.ts";

/** Bits of ct_mark or ct_label. */
const MARK_BITS = { natted: 1, skip_snat: 2, force_snat: 3 } as const;
const BACKEND_WEIGHT = 100;

interface Backend extends Endpoint {
  /** For `ct_lb_mark_local`: the backend is used only on the chassis that has this port. */
  readonly residence: string | undefined;
}

interface Balancer {
  readonly backends: readonly Backend[];
  readonly hashFields: readonly Subfield[] | undefined;
  readonly marks: readonly number[];
}

function parseBackends(lexer: Lexer, isLocal: boolean = false): Backend[] {
  const backends: Backend[] = [];
  while (!lexer.at(")") && !lexer.at(";") && !lexer.atEnd()) {
    const residence = isLocal ? lexer.string("a port's name") : undefined;
    if (isLocal) lexer.expect(":");
    backends.push({ ...endpoint(lexer), residence });
    lexer.accept(",");
  }
  return backends;
}

export function parseHashFields(lexer: Lexer): Subfield[] {
  const hashed: Subfield[] = [];
  do {
    const name = lexer.token.kind === "name" ? lexer.token.text : "";
    const field = fieldByName(name);
    if (!field) throw lexer.expected("an OpenFlow field", didYouMean(name, fieldNames().keys()));
    lexer.take();
    hashed.push(subfield(field));
  } while (lexer.accept(","));
  return hashed;
}

/** The 2016 manual has the backends alone, bare or in a string. */
function parseBalancer(lexer: Lexer, isLocal: boolean): Balancer {
  if (lexer.accept("backends")) lexer.expect("=");
  const isQuoted = lexer.token.kind === "string" && !isLocal;
  const backends = isQuoted ? quoted(lexer, "backends", parseBackends) : parseBackends(lexer, isLocal);
  const marks: number[] = [MARK_BITS.natted];
  let hashFields: Subfield[] | undefined;
  while (lexer.accept(";") && !lexer.at(")")) {
    const option = keyword(lexer, "an option", ["hash_fields", "skip_snat", "force_snat"]);
    if (option === "hash_fields") {
      lexer.expect("=");
      hashFields = quoted(lexer, "field names", parseHashFields);
    } else marks.push(MARK_BITS[option]);
  }
  return { backends, hashFields, marks };
}

function destinationNat({ address, port }: Endpoint): Nat {
  const ports = port ? { min: port, max: port } : undefined;
  return { direction: "dst", addresses: { min: address, max: address }, ports };
}

function balance({ backends, hashFields, marks }: Balancer, markField: Field): Encode {
  const exec = marks.map((bit) => load(subfield(markField, bit, 1), 1n));
  const targets = backends.map(({ address, port }) => `${address.version}/${address.value}/${port}`).join();
  const hashed = hashFields?.map(({ field }) => field.name).join();
  const description = `ct_lb ${targets} ${hashed} ${markField.name} ${marks.join()}`;
  return (out) => {
    const zone = defaultZone(out);
    const table = out.table();
    const buckets = backends.map((backend, id): Bucket => {
      const nat = destinationNat(backend);
      return { id, weight: BACKEND_WEIGHT, actions: [{ type: "ct", commit: true, zone, table, nat, exec }] };
    });
    const selection = hashFields ? "hash" : "dp_hash";
    out.select(`${description} ${zone.field.name} ${table}`, { selection, hashFields, buckets });
  };
}

/** With no backends, it only applies the choice that the connection already has. */
const keepBackend: Encode = (out) => out.emit({ type: "ct", zone: defaultZone(out), table: out.table(), nat: {} });

function balanceLocally(balancer: Balancer, markField: Field): Encode {
  return (out) => {
    const backends = balancer.backends.filter(({ residence = "" }) => out.scope.isChassisResident(residence));
    if (backends.length > 0) balance({ ...balancer, backends }, markField)(out);
  };
}

function loadBalancer(markField: Field, isLocal: boolean = false): Statement {
  return {
    prerequisite: "ip",
    parse({ lexer }) {
      if (!lexer.accept("(")) return keepBackend;
      const balancer = parseBalancer(lexer, isLocal);
      lexer.expect(")");
      return balancer.backends.length > 0 ? (isLocal ? balanceLocally : balance)(balancer, markField) : keepBackend;
    },
  };
}

export const LOAD_BALANCING_STATEMENTS: Statements = {
  ct_lb: loadBalancer(fields.ct_label),
  ct_lb_mark: loadBalancer(fields.ct_mark),
  ct_lb_mark_local: loadBalancer(fields.ct_mark, true),
};
