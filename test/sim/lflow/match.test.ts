import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../datapath/base/errors.ts";
import { newKey, Word } from "../../../datapath/packet/key.ts";
import { checkMatch } from "../../../sim/lflow/check.ts";
import { evaluateMatch } from "../../../sim/lflow/match/evaluate.ts";
import { MAX_MATCH_DEPTH } from "../../../sim/lflow/match/parse.ts";
import { parseMicroflow } from "../../../sim/lflow/microflow.ts";
import { requiredPort } from "../../../sim/lflow/port-hint.ts";
import { accepts, compile, SCOPE } from "./scope.ts";

const pick = fc.constantFrom;
const small = fc.integer({ min: 0, max: 7 });
const words = (...parts: fc.Arbitrary<unknown>[]) => fc.tuple(...parts).map((list) => list.join(" "));
const setOf = (member: fc.Arbitrary<unknown>) =>
  fc.array(member, { minLength: 1, maxLength: 3 }).map((list) => `{${list.join()}}`);
const ordinal = pick("tcp.dst", "udp.src", "reg0", "reg0[1..2]", "xxreg0[95..98]", "vlan.vid");
const address = pick("10.0.0.1", "10.0.0.2/31", "10.0.0.0/255.0.0.1", "$v4", "$empty");

const negatable = fc.oneof(
  words(ordinal, pick("==", "!=", "<", "<=", ">", ">="), small),
  words(ordinal, pick("==", "!="), setOf(fc.oneof(small, pick("1/1", "4/6")))),
  words(small, pick("<", "<="), ordinal, pick("<", "<="), small),
  words(pick("ip4.src", "ip4.dst", "arp.spa"), pick("==", "!="), fc.oneof(address, setOf(address))),
  pick("0", "1", "ct.est", "eth.mcast", "ip.later_frag", "ip.first_frag", "ip4.src_mcast", 'is_chassis_resident("c")'),
);

const nominal = fc.oneof(
  pick("ip4", "ip", "tcp", "udp", "arp", "icmp", "ip.ttl == {0, 1}", "ip.proto == {6, 17}"),
  words(pick("inport", "outport"), pick("=="), pick('"a"', '"c"', '"x"', "@pg", '{"c", @pg}')),
);

function expression(depth: number, isNegated: boolean): fc.Arbitrary<string> {
  const leaf = isNegated ? negatable : fc.oneof(negatable, nominal);
  if (depth === 0) return leaf;
  const operands = fc.array(expression(depth - 1, isNegated), { minLength: 2, maxLength: 3 });
  return fc.oneof(
    leaf,
    fc.tuple(operands, pick(" && ", " || ")).map(([list, operator]) => `(${list.join(operator)})`),
    expression(depth - 1, true).map((inner) => `!(${inner})`),
  );
}

const ipv4 = pick(0x0a000001, 0x0a000002, 0x0a000003, 0x0a010005, 0xe0000001);

const packet = fc
  .record({
    [Word.ethType]: pick(0x800, 0x800, 0x86dd, 0x806),
    [Word.ethDst]: pick(0, 0x100),
    [Word.vlanTci]: pick(0, 0x3000, 0xb000),
    [Word.ipProto]: pick(1, 6, 6, 17, 58),
    [Word.ipTtl]: pick(1, 64),
    [Word.ipFrag]: pick(0, 1, 3),
    [Word.ipSrc]: ipv4,
    [Word.ipDst]: ipv4,
    [Word.tpSrc]: small,
    [Word.tpDst]: fc.oneof(small, pick(0x8000)),
    [Word.ctState]: pick(0, 0x20, 0x22),
    [Word.reg0]: small,
    [Word.reg0 + 1]: pick(0, 0x8000_0000),
    [Word.reg0 + 14]: pick(1, 2, 3),
    [Word.reg0 + 15]: pick(1, 2, 3),
    [Word.metadata + 1]: pick(1),
  })
  .map((values) => Object.assign(newKey(), values));

const packets = fc.array(packet, { minLength: 20, maxLength: 20 });

function errorOf(run: () => unknown): InputError {
  try {
    run();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("it was accepted");
}

test("compiled flows accept the packets that direct evaluation accepts", () => {
  const property = fc.property(expression(3, false), packets, (inner, keys) => {
    // With the Ethernet type left open, OVN widens a negated IP predicate. recorded.test.ts covers that.
    const text = /frag|src_mcast/.test(inner) ? `(ip || arp) && (${inner})` : inner;
    const { flows } = compile(text);
    expect(keys.map((key) => accepts(flows, key))).toEqual(keys.map((key) => evaluateMatch(text, key, SCOPE)));
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});

test("every accepted packet has the port that requiredPort names", () => {
  const property = fc.property(expression(2, false), packets, (text, keys) => {
    const hint = requiredPort(text);
    if (!hint) return;
    const condition = `${hint.field} == ${"port" in hint ? `"${hint.port}"` : `@${hint.group}`}`;
    for (const key of keys) expect(!evaluateMatch(text, key, SCOPE) || evaluateMatch(condition, key, SCOPE)).toBe(true);
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});

test.each([
  ['inport == "a" && ip4', { field: "inport", port: "a" }],
  ["reg0[7] == 1 && (outport == @pg && (tcp || udp) && !(ip4.src == 1.1.1.1))", { field: "outport", group: "pg" }],
  ['inport == "a" || ip4', undefined],
  ['!(tcp.dst == 1 || inport != "a")', undefined],
  ['ip4 // && inport == "a"', undefined],
  ['inport == "a" && ^rest', undefined],
  ['is_chassis_resident("inport == @pg")', undefined],
])("requiredPort(%s)", (text, hint) => expect(requiredPort(text)).toEqual(hint));

describe("large sets", () => {
  const addresses = (count: number, step: number) =>
    Array.from({ length: count }, (_, index) => `10.0.${(index * step) >> 8}.${(index * step) & 255}`);
  const sets = new Map(Object.entries({ even: addresses(1000, 2), thirds: addresses(1000, 3) }));
  const scope = { ...SCOPE, addressSet: (name: string) => sets.get(name) };

  test("add up in a conjunction, and do not multiply", () => {
    expect(compile("ip4.src == $even && ip4.dst == $thirds && tcp.dst == {1, 2}", "", scope).flows).toHaveLength(2003);
  });

  test.each(["ip4.src != $even", "ip4.src == $even && ip4.src == $thirds", "ip4.src == $even && ip4.src != $thirds"])(
    "%s",
    (text) => {
      const { flows } = compile(text, "", scope);
      expect(flows.length).toBeLessThan(4000);
      for (const host of [0, 1, 2, 3, 6, 1998, 2001, 5000]) {
        const key = Object.assign(newKey(), {
          [Word.metadata + 1]: 1,
          [Word.ethType]: 0x800,
          [Word.ipSrc]: 0x0a000000 + host,
        });
        expect(accepts(flows, key)).toBe(evaluateMatch(text, key, scope));
      }
    },
  );
});

describe("errors", () => {
  test.each([
    ["ip4 && tcp.dts == 80", 7, /no field/, /"tcp.dst"/],
    ["tcp.dst = 80", 8, /expected a comparison/, /==/],
    ["ip4 && tcp || udp", 11, /parentheses/, /\(a && b\)/],
    ["inport == vm1", 10, /expected a constant/, /double quotes/],
    ["ip4.src == fd00::1", 11, /too wide/, /ip6.src/],
    ["ip4.src == @web", 11, /not a name/, /\$web_ip4/],
    ["ip.ttl < 2", 0, /no order/, /\{0, 1\}/],
    ["ip4 && !tcp", 8, /nominal/, /higher priority/],
    ["queue == 1", 0, /no field/, /set_queue/],
    ["", 0, /expected a condition/, /is 1/],
  ])("%s", (text, offset, message, hint) => {
    const error = errorOf(() => checkMatch(text));
    expect(error).toMatchObject({ offset, message: expect.stringMatching(message), hint: expect.stringMatching(hint) });
  });

  test("nesting is limited", () => {
    const nested = (depth: number) => `${"(".repeat(depth)}1${")".repeat(depth)}`;
    expect(compile(nested(MAX_MATCH_DEPTH)).flows).toHaveLength(1);
    expect(() => checkMatch(nested(100_000))).toThrow(/nested/);
  });

  test("a cross product is limited", () => {
    const text = Array.from({ length: 30 }, (_, bit) => `(reg0[${bit}] || reg1[${bit}])`).join(" && ");
    expect(() => compile(text)).toThrow(/expands to more than/);
  });

  test("no text causes anything but an InputError", () => {
    const pieces = `( ) { } [ ] , ; ! && || == != < <= .. / /* " \\ $v4 @pg ^ 0 1 0x :: 1.2.3.4 ip4 tcp.dst inport reg0
      __proto__ is_chassis_resident "a" \0 = <-> -- next clone tcp_reset ct_commit select put_dhcp_opts`.split(/\s+/);
    const property = fc.property(fc.array(pick(...pieces), { maxLength: 8 }), pick("", " "), (list, glue) => {
      for (const run of [() => compile(list.join(glue)), () => compile("1", list.join(glue))]) {
        try {
          run();
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }
    });
    fc.assert(property, { seed: 3, numRuns: 2000 });
  });
});

test("checkMatch lists the names that a match uses", () => {
  expect(checkMatch('inport == {"a", @g} && ip4.src == $s')).toEqual({
    ports: [{ name: "a", offset: 11 }],
    portGroups: [{ name: "g", offset: 16 }],
    addressSets: [{ name: "s", offset: 34 }],
  });
});

test("templates take the chassis's values, but not inside strings", () => {
  const scope = { templateVariable: (name: string) => (name === "port" ? "80" : undefined), portKey: () => 1 };
  expect(compile('inport == "^x" && tcp.dst == ^port', "", scope)).toEqual(
    compile('inport == "a" && tcp.dst == 80', ""),
  );
  expect(() => compile("tcp.dst == ^other", "", scope)).toThrow(/\^other has no value/);
  expect(checkMatch("tcp.dst == ^other").ports).toEqual([]);
});

describe("microflows", () => {
  test("give a key, ports, and the fields that were set", () => {
    const { key, inport, given } = parseMicroflow('inport == "vm" && ip4.dst == 10.0.0.2 && tcp.dst == 80');
    expect([key[Word.ethType], key[Word.ipProto], key[Word.ipDst], key[Word.tpDst]]).toEqual([
      0x800, 6, 0x0a000002, 80,
    ]);
    expect(inport).toBe("vm");
    expect([...given].sort()).toEqual(["eth.type", "inport", "ip.proto", "ip4.dst", "tcp.dst"]);
  });

  test.each([
    ["tcp.dst == 80", /more than one/],
    ["ip4 && arp", /contradict/],
    ['inport == {"a", "b"}', /only one inport/],
  ])("%s is refused", (text, message) => expect(() => parseMicroflow(text)).toThrow(message));
});
