import { lint } from "../sim/analysis/lint/lint.ts";
import { fillMatrix } from "../sim/analysis/reach/matrix.ts";
import { plansFor } from "../sim/analysis/reach/plan.ts";
import { buildCluster, clusterText } from "./cluster.ts";
import { type Figures, peakMegabytes, time } from "./measure.ts";

/** All pairs of 500 ports. The ACLs let all of them converse over UDP, and only those of one group over TCP. */
export function allPairs(protocol: "tcp" | "udp"): Figures {
  const text = clusterText(10);
  const began = performance.now();
  const lab = buildCluster(text);
  const everybody = lab.scenario.vifs.map(({ port }) => port);
  const port = protocol === "tcp" ? 443 : 5000;
  const services = [{ protocol, low: port, high: port }];
  const [plan] = plansFor([lab], { from: everybody, to: everybody, services, except: [], ipVersion: 4 });
  const results = fillMatrix(lab, plan, { mayBeUnknown: false }).grids.flat(2).filter(Boolean);
  const all = performance.now() - began;
  const reachable = results.filter((result) => result === "reachable").length;
  if (reachable !== 500 * (protocol === "tcp" ? 24 : 499)) throw new Error(`${reachable} pairs were reachable`);
  return { all, conversations: results.length, reachable, megabytes: peakMegabytes() };
}

/** The checks alone, in a lab that is already built. */
export function lintCluster(size: number): Figures {
  const { scenario, network } = buildCluster(clusterText(size));
  const checks = time(() => {
    if (lint(scenario, network).length > 0) throw new Error("lint has findings in a sound network");
  });
  return { checks, megabytes: peakMegabytes() };
}
