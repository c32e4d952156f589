import { expect, test } from "vitest";
import { TRACE_LEVELS } from "../../sim/trace/model.ts";
import { renderTrace } from "../../sim/trace/render.ts";
import { lineOf, runSteps } from "../support/lab.ts";

const lab = (encap = "geneve") => `
chassis:
  hv1: {encap: ${encap}}
  hv2: {encap: ${encap}}
load-balancers:
  sql: {vips: {"172.30.0.1:5432": "10.0.2.11:6432"}}
switches:
  web:
    load-balancers: sql
    ports:
      web1: {ip: 10.0.1.11/24, chassis: hv1}
      web2: {ip: 10.0.1.12/24, chassis: hv1}
      web3: {ip: 10.0.1.13/24, chassis: hv2}
  db:
    ports:
      db1: {ip: 10.0.2.11/24, chassis: hv2}
    acls:
      - {direction: to-lport, priority: 1000, match: tcp.dst == 6432, action: allow-related}
      - {direction: to-lport, priority: 1, match: ip, action: drop}
routers:
  r1:
    ports:
      r1-web: {switch: web, ip: 10.0.1.1/24}
      r1-db: {switch: db, ip: 10.0.2.1/24}
`;

const CONNECT = "tcp: {from: web1, to: 172.30.0.1, port: 5432}";
const traceOf = (step: string, network = lab()) => runSteps(network, [step], { keepTraces: true })[0].trace!;

test.each(TRACE_LEVELS)("the %s level shows chassis, stages, NAT, conntrack, the tunnel and the reply", (level) => {
  const text = renderTrace(traceOf(CONNECT), level);
  const [request, reply] = text.split(/^db1 sends TCP|^db1 sends [0-9a-f:]+ >/m);
  expect(request).toMatch(
    /hv1 │[^]*lr_in_ip_routing[^]*geneve +192\.168\.0\.1 → 192\.168\.0\.2[^]*hv2 │[^]*ls_out_acl/,
  );
  expect(request).toContain("ip4.dst 172.30.0.1 → 10.0.2.11");
  expect(request).toContain("ip.ttl 64 → 63");
  expect(request).toMatch(/conntrack +zone \d+: new/);
  expect(request).toContain(lineOf(lab(), "priority: 1000"));
  expect(request).toContain("delivered to db1");
  expect(reply).toMatch(/hv2 │[^]*est, rpl[^]*hv1 │[^]*tcp\.src 6432 → 5432[^]*delivered to web1/);
});

test("each level says more than the one before", () => {
  const [summary, logical, openflow] = TRACE_LEVELS.map((level) => renderTrace(traceOf(CONNECT), level));
  expect(summary).not.toContain("priority");
  expect(logical).toContain("tcp.dst == 6432");
  expect(logical).not.toContain("resubmit");
  expect(openflow).toContain("resubmit");
  expect(openflow).toContain("reg15 = outport db1");
});

test.each([
  ["geneve", { datapath: "db", inport: "db-r1", outport: "db1" }],
  ["stt", { datapath: "db", inport: "db-r1", outport: "db1" }],
  ["vxlan", { datapath: "db", outport: "db1" }],
])("a %s header is decoded into logical names", (type, names) => {
  const request = traceOf(CONNECT, lab(type)).packets.find(({ role }) => role === "request")!;
  const tunnel = request.paths[0].hops[0].steps.find((step) => step.kind === "tunnel")!;
  expect(tunnel.type).toBe(type);
  expect(Object.fromEntries(tunnel.fields.map(({ name, meaning }) => [name, meaning]))).toEqual(names);
});

test("a flood has one path for each copy, and the summary leaves out those that are routinely dropped", () => {
  const trace = traceOf("send: {from: web1, packet: eth.dst == ff:ff:ff:ff:ff:ff && eth.type == 0x88b5}");
  const dispositions = trace.packets[0].paths.map(({ disposition }) => disposition);
  expect(dispositions.flatMap((end) => (end.kind === "delivered" ? end.to : [])).sort()).toEqual(["web2", "web3"]);
  expect(dispositions.find((end) => end.kind === "dropped" && end.drop.code === "loopback")).toMatchObject({
    incidental: true,
  });
  expect(renderTrace(trace, "summary")).not.toContain("loopback");
  expect(renderTrace(trace, "openflow")).toContain("loopback");
});

test("a trace is plain data", () => {
  const trace = traceOf("ping: {from: web1, to: db1}");
  expect(renderTrace(JSON.parse(JSON.stringify(trace)), "summary")).toBe(renderTrace(trace, "summary"));
});

test.each(TRACE_LEVELS)("at the %s level, a name cannot command the terminal", (level) => {
  const network = lab().replace("db1:", '"db\\e[2J\\u202e1":');
  const text = renderTrace(traceOf(CONNECT, network), level);
  expect(text).toContain("db\\x1b[2J\\u202e1");
  expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
});

test("a flow that earlier traces have drawn is drawn as in a trace that shares nothing with them", () => {
  const steps = ["web1", "web2", "web3"].flatMap((from) => [
    `ping: {from: ${from}, to: db1}`,
    `tcp: {from: ${from}, to: 172.30.0.1, port: 5432}`,
  ]);
  const traces = runSteps(lab(), steps, { keepTraces: true }).map(({ trace }) => trace!);
  for (const color of [false, true]) {
    const draw = (trace: (typeof traces)[0]) => renderTrace(trace, "openflow", { color });
    expect(traces.map(draw)).toEqual(traces.map((trace) => draw(JSON.parse(JSON.stringify(trace)))));
  }
});
