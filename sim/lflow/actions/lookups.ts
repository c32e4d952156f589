/**
 * Actions that consult or feed the tables which the controller fills: MAC bindings, the FDB, port security and so on.
 *
 * Such a table is a subroutine. It expects a port in reg14 or reg15, an IP address in reg0 or xxreg0, and a MAC in
 * eth.src or eth.dst. A flow that matches says so by setting a bit of the flags register.
 */
import type { Action } from "../../../datapath/openflow/action.ts";
import { type Field, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { fields, reg, xxreg } from "../../../datapath/openflow/fields.ts";
import { Flag, Register, type TableName } from "../layout.ts";
import { fieldArguments, parenthesized } from "./arguments.ts";
import type { ActionParser, Call, Calls, Statement, Statements } from "./declaration.ts";
import { type Encoder, flag, load } from "./encoder.ts";

const INPORT = reg(Register.inport);
const OUTPORT = reg(Register.outport);
const IPV4 = reg(0);
const IPV6 = xxreg(0);

/** Reads one field for each place that the subroutine takes an argument in. */
function argumentsFor(parser: ActionParser, ...places: Field[]): [Subfield, Field][] {
  const types = places.map((place) => (place === INPORT || place === OUTPORT ? "port" : place.bits));
  return fieldArguments(parser, ...types).map(({ storage }, index) => [storage, places[index]]);
}

function consult(out: Encoder, table: TableName, bit: number): void {
  out.emit(load(flag(bit), 0n));
  out.resubmit(out.scope.layout[table]);
}

function answer(bit: number, to: Subfield): Action {
  return { type: "move", from: flag(bit), to };
}

function check(table: TableName, bit: number): Call {
  return {
    resultBits: 1,
    parse: (_, result) => (out) => {
      consult(out, table, bit);
      out.emit(answer(bit, result.storage));
    },
  };
}

function getMac(ip: Field): Statement {
  return {
    parse(parser) {
      const args = parenthesized(parser.lexer, () => argumentsFor(parser, OUTPORT, ip));
      return (out) =>
        out.withArguments(args, () => {
          out.emit(load(subfield(fields.eth_dst), 0n));
          out.resubmit(out.scope.layout.macBinding);
        });
    },
  };
}

function put(kind: "put_arp" | "put_nd" | "put_fdb", ...places: Field[]): Statement {
  return {
    parse(parser) {
      const args = parenthesized(parser.lexer, () => argumentsFor(parser, ...places));
      return (out) => out.withArguments(args, () => out.askController({ kind }));
    },
  };
}

function lookUpBinding(ip: Field): Call {
  return {
    resultBits: 1,
    parse(parser, result) {
      const args = argumentsFor(parser, INPORT, ip, fields.eth_src);
      return (out) =>
        out.withArguments(args, () => {
          consult(out, "macLookup", Flag.lookupMac);
          out.emit(answer(Flag.lookupMac, result.storage));
        });
    },
  };
}

/** It shares the table of `get_arp`, so it must undo that table's change to eth.dst. */
function lookUpAddress(ip: Field): Call {
  return {
    resultBits: 1,
    parse(parser, result) {
      const args = argumentsFor(parser, OUTPORT, ip);
      const destination = subfield(fields.eth_dst);
      return (out) =>
        out.withArguments(args, () => {
          out.emit({ type: "push", subfield: destination });
          consult(out, "macBinding", Flag.lookupMac);
          out.emit(answer(Flag.lookupMac, result.storage), { type: "pop", subfield: destination });
        });
    },
  };
}

export const LOOKUP_STATEMENTS: Statements = {
  get_arp: getMac(IPV4),
  get_nd: getMac(IPV6),
  put_arp: put("put_arp", INPORT, IPV4, fields.eth_src),
  put_nd: put("put_nd", INPORT, IPV6, fields.eth_src),
  // It only keeps a MAC binding from ageing out while it is in use.
  mac_cache_use: { parse: () => () => undefined },
  put_fdb: put("put_fdb", INPORT, fields.eth_src),
};

export const LOOKUP_CALLS: Calls = {
  lookup_arp: lookUpBinding(IPV4),
  lookup_nd: lookUpBinding(IPV6),
  lookup_arp_ip: lookUpAddress(IPV4),
  lookup_nd_ip: lookUpAddress(IPV6),
  get_fdb: {
    parse(parser, { storage }) {
      const args = argumentsFor(parser, fields.eth_dst);
      return (out) => {
        out.withArguments(args, () => {
          out.emit(load(subfield(OUTPORT), 0n));
          out.resubmit(out.scope.layout.getFdb);
        });
        const from = subfield(OUTPORT, 0, Math.min(storage.bits, OUTPORT.bits));
        if (storage.field !== OUTPORT) out.emit({ type: "move", from, to: { ...storage, bits: from.bits } });
      };
    },
  },
  lookup_fdb: {
    resultBits: 1,
    parse(parser, result) {
      const args = argumentsFor(parser, INPORT, fields.eth_src);
      return (out) => {
        out.withArguments(args, () => consult(out, "lookupFdb", Flag.lookupFdb));
        out.emit(answer(Flag.lookupFdb, result.storage));
      };
    },
  },
  check_in_port_sec: check("checkInPortSecurity", Flag.portSecurityFailed),
  check_out_port_sec: check("checkOutPortSecurity", Flag.portSecurityFailed),
  chk_lb_hairpin: check("checkHairpin", Flag.lookupHairpin),
  chk_lb_hairpin_reply: check("checkHairpinReply", Flag.lookupHairpin),
  chk_lb_aff: check("checkAffinity", Flag.useAffinity),
  chk_ecmp_nh_mac: check("ecmpNextHopMac", Flag.lookupEcmpNextHop),
  chk_ecmp_nh: check("ecmpNextHop", Flag.lookupEcmpNextHop),
  // The manual's spellings of the last two.
  check_ecmp_nh_mac: check("ecmpNextHopMac", Flag.lookupEcmpNextHop),
  check_ecmp_nh: check("ecmpNextHop", Flag.lookupEcmpNextHop),
  dns_lookup: {
    prerequisite: "udp",
    resultBits: 1,
    parse: (_, result) => (out) => out.askController({ kind: "dns_lookup", result: result.storage }, { pause: true }),
  },
};
