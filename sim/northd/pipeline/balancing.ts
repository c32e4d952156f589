/** The parts of load balancing that are the same in switches and routers. */
import type { Context } from "../engine/context.ts";
import type { Backend, Endpoint, Vip } from "../model/load-balancer.ts";
import { isOn, numberIn, settings } from "../model/options.ts";
import { actions, all, type Code, joined, match, quoted, verbatim } from "./code.ts";
import { type Flows, type Refusal, thenDrop } from "./flows.ts";
import { affinityReg } from "./registers.ts";
import { jumpTo, type Stage } from "./stages.ts";

export function addressedTo({ ip, port }: Endpoint, protocol: Code): Code {
  return all(match`${ip.family}.dst == ${ip}`, port !== undefined && match`${protocol}.dst == ${port}`);
}

/** A VIP with a port goes before one that takes the whole address. */
export function vipPriority(vip: Vip): number {
  return vip.port ? 120 : 110;
}

/** With a health check, only backends that are monitored and not known to be down. */
export function liveBackends({ sb }: Context, vip: Vip): readonly Backend[] {
  if (!vip.healthCheck) return vip.backends;
  return vip.backends.filter(({ ip, port = 0, probe }) => {
    const monitor = (probe ? sb.findAll("Service_Monitor", "logical_port", probe.port) : []).find(
      (row) => row.ip === ip.text && row.port === port && row.protocol === vip.protocol,
    );
    return monitor && (sb.get(monitor, "status") ?? "online") === "online";
  });
}

export function balanceAmong(backends: readonly Endpoint[], ...flags: (Code | undefined)[]): Code {
  const list = verbatim(backends.map(({ text }) => text).join(","));
  return actions`ct_lb_mark(${joined("; ", [actions`backends=${list}`, ...flags])});`;
}

export function hashFields({ row }: Vip): Code | undefined {
  return row.selection_fields.length > 0 ? actions`hash_fields=${quoted(row.selection_fields.join(","))}` : undefined;
}

export function rejectsWhenEmpty({ row }: Vip): boolean {
  return isOn(row.options, "reject");
}

function emptiness(vip: Vip): string {
  const lack = vip.backends.length > 0 ? "no healthy backend" : "no backend";
  return `load balancer ${vip.row.name} has ${lack} for ${vip.text}`;
}

/** What becomes of a connection that has no backend to go to. A rejection resumes at `replyStage`. */
export function withoutBackend(vip: Vip, replyStage: Stage): Refusal {
  if (!rejectsWhenEmpty(vip)) return { code: "no-backend", text: emptiness(vip) };
  const reject = actions`reg0 = 0; reject { outport <-> inport; ${jumpTo(replyStage)} };`;
  return { code: "no-backend-reject", text: `${emptiness(vip)}, and rejects the connection`, actions: reject };
}

/** Tells the controller of traffic for a VIP without backends, if the load balancer asks for that. */
export function emptyVipEvent(context: Context, flows: Flows, stage: Stage, vip: Vip): void {
  const isWanted = isOn(vip.row.options, "event") || settings(context).reportsEmptyBalancers;
  if (!isWanted || vip.backends.length > 0 || rejectsWhenEmpty(vip)) return;
  const which = actions`vip = ${quoted(vip.text)}, protocol = ${quoted(vip.protocol)}`;
  flows.drop(stage, 130, addressedTo(vip, vip.protocol), {
    code: "no-backend",
    text: emptiness(vip),
    actions: actions`trigger_event(event = "empty_lb_backends", ${which}, load_balancer = ${quoted(vip.row._uuid)});`,
  });
}

export function affinityTimeout({ row }: Vip): number {
  return Math.min(numberIn(row.options, "affinity_timeout") ?? 0, 0xffff);
}

/** A new connection from a client that was last given `backend`. An IPv6 backend is found in `ipv6Register`. */
export function remembered({ ip, port }: Backend, ipv6Register: Code): Code {
  return all(
    match`${affinityReg.found} == 1 && ct.new && ${ip.family}`,
    match`${ip.version === 4 ? match`reg4` : ipv6Register} == ${ip}`,
    port !== undefined && match`${affinityReg.backendPort} == ${port}`,
  );
}

/** Records the backend that a new client was given. `wasForVip` matches the destination from before translation. */
export function learnAffinity(flows: Flows, stage: Stage, vip: Vip, wasForVip: Code): void {
  for (const backend of vip.backends) {
    const terms = joined(", ", [
      actions`vip = ${quoted(vip.text)}, backend = ${quoted(backend.text)}`,
      vip.port !== undefined && actions`proto = ${vip.protocol}`,
      actions`timeout = ${affinityTimeout(vip)}`,
    ]);
    flows.drop(stage, 100, all(match`${affinityReg.found} == 0`, wasForVip, addressedTo(backend, vip.protocol)), {
      code: "affinity-learnt",
      text: `load balancer ${vip.row.name} uses up a new client's first packet to remember its backend; a retry passes`,
      actions: actions`commit_lb_aff(${terms}); ${thenDrop}`,
    });
  }
}
