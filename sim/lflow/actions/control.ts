/** Actions that decide where a packet goes next. */
import { InputError } from "../../../datapath/base/errors.ts";
import { subfield } from "../../../datapath/openflow/field.ts";
import { reg } from "../../../datapath/openflow/fields.ts";
import type { Bucket } from "../../../datapath/openflow/flow.ts";
import { Register } from "../layout.ts";
import type { Pipeline } from "../logical-flow.ts";
import { keyword, namedArguments, parenthesized, portName, quoted, required } from "./arguments.ts";
import { parseAssignment } from "./assignment.ts";
import type { ActionParser, Calls, Encode, Statements } from "./declaration.ts";
import { type Encoder, load } from "./encoder.ts";
import { parseHashFields } from "./load-balancing.ts";
import { type FieldSymbol, symbolNamed } from "../syntax/symbols.ts";

const LAST_TABLE = 63;
const DEFAULT_WEIGHT = 100;
/** Asks for a hash that is the same in both directions of a connection. */
const SYMMETRIC_HASH = 1n << 32n;

function outputTable({ flow, scope }: Encoder): number {
  return flow.pipeline === "ingress" ? scope.layout.remoteOutput : scope.layout.saveInPort;
}

export const output: Encode = (out) => out.resubmit(outputTable(out));
export const next: Encode = (out) => out.resubmit(out.table());

/** `output;`, or the first draft's `output(port);`. */
function parseOutput(parser: ActionParser): Encode {
  if (!parser.lexer.at("(")) return output;
  const { offset } = parser.lexer.token;
  const symbol = symbolNamed("outport", offset) as FieldSymbol;
  const assign = parenthesized(parser.lexer, () =>
    parseAssignment(parser, { symbol, storage: symbol.storage, offset }),
  );
  return (out) => {
    assign(out);
    output(out);
  };
}

function parseNext({ lexer }: ActionParser): Encode {
  if (!lexer.accept("(")) return next;
  let pipeline: Pipeline | undefined;
  let table: number | undefined;
  const readTable = (): void => void (table = lexer.number("a table", 0, LAST_TABLE));
  if (lexer.token.kind === "name") {
    namedArguments(lexer, {
      pipeline: () => (pipeline = keyword(lexer, "a pipeline", ["ingress", "egress"])),
      table: readTable,
    });
  } else readTable();
  lexer.expect(")");
  return (out) => out.resubmit(out.table(pipeline, table));
}

function parseForwardingGroup(parser: ActionParser): Encode {
  const { lexer } = parser;
  const ports: string[] = [];
  let watchesTunnels = false;
  lexer.expect("(");
  namedArguments(lexer, {
    liveness() {
      const word = lexer.token.kind === "string" ? lexer.string("true") : keyword(lexer, "a truth", ["true", "false"]);
      watchesTunnels = word === "true";
    },
    childports() {
      while (lexer.token.kind === "string") {
        ports.push(portName(parser));
        lexer.accept(",");
      }
    },
  });
  required(lexer, ports.at(0), "childports");
  lexer.expect(")");
  return (out) => forwardToOneOf(out, ports, watchesTunnels);
}

/** As in OVN, the action does nothing while a port is missing, or has no tunnel to watch. */
function forwardToOneOf(out: Encoder, ports: readonly string[], watchesTunnels: boolean): void {
  const table = outputTable(out);
  const buckets: Bucket[] = [];
  let description = `fwd_group ${table}`;
  for (const port of ports) {
    const key = out.scope.portKey(port);
    const watchPort = watchesTunnels ? out.scope.tunnelPort?.(port) : undefined;
    if (key === undefined || (watchesTunnels && watchPort === undefined)) return;
    const setOutport = load(subfield(reg(Register.outport), 0, 16), BigInt(key));
    buckets.push({ id: buckets.length, weight: 1, watchPort, actions: [setOutport, { type: "resubmit", table }] });
    description += ` ${key}/${watchPort}`;
  }
  out.select(description, { selection: "dp_hash", buckets });
}

export const CONTROL_STATEMENTS: Statements = {
  output: { parse: parseOutput },
  next: { parse: parseNext },
  fwd_group: { parse: parseForwardingGroup },
  clone: {
    parse(parser) {
      const body = parser.block("samePacket");
      return (out) => out.emit({ type: "clone", actions: out.nested(body) });
    },
  },
};

export const CONTROL_CALLS: Calls = {
  select: {
    parse({ lexer }, { symbol, storage, offset }) {
      if (symbol.kind === "port" || storage.bits < 16) {
        throw new InputError("select needs a field of at least 16 bits for its result", { offset });
      }
      const choices: { value: number; weight: number }[] = [];
      const isHashed = lexer.accept("values");
      if (isHashed) for (const word of ["=", "("]) lexer.expect(word);
      while (choices.length < 2 || !lexer.at(")")) {
        const value = lexer.number("two or more numbers, each", 0, 0xffff);
        choices.push({ value, weight: lexer.accept("=") ? lexer.number("a weight", 1, 0xffff) : DEFAULT_WEIGHT });
        lexer.accept(",");
      }
      if (isHashed) for (const word of [")", ";", "hash_fields", "="]) lexer.expect(word);
      const hashFields = isHashed ? quoted(lexer, "field names", parseHashFields) : undefined;
      const method = hashFields
        ? ({ selection: "hash", hashFields } as const)
        : ({ selection: "dp_hash", selectionParameter: SYMMETRIC_HASH } as const);
      const hashed = hashFields?.map(({ field }) => ` ${field.name}`).join("") ?? "";
      const description = `select ${storage.field.name} ${storage.offset} ${storage.bits} ${JSON.stringify(choices)}${hashed}`;
      return (out) => {
        const table = out.table();
        const buckets = choices.map(({ value, weight }, id): Bucket => {
          return { id, weight, actions: [load(storage, BigInt(value)), { type: "resubmit", table }] };
        });
        out.select(`${description} ${table}`, { ...method, buckets });
      };
    },
  },
  check_pkt_larger: {
    resultBits: 1,
    parse({ lexer }, { storage }) {
      const length = lexer.number("a length", 0, 0xffff);
      return (out) => out.emit({ type: "check_pkt_larger", length, to: storage });
    },
  },
};
