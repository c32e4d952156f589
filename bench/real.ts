/** The same work on the real OVN that is installed. It runs only two of the cluster's chassis. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { toHex } from "../datapath/packet/codec.ts";
import { Central } from "../sim/verify/real/central.ts";
import { Fabric } from "../sim/verify/real/fabric.ts";
import type { Installation } from "../sim/verify/real/installation.ts";
import { Machine } from "../sim/verify/real/machine.ts";
import { Sandbox } from "../sim/verify/real/sandbox.ts";
import { parseScenario } from "../topology/scenario/load.ts";
import { clusterText, datagram } from "./cluster.ts";
import { LOAD } from "./command.ts";
import { type Figures, RATE_RUNS } from "./measure.ts";

const POLL_MILLISECONDS = 10;
const TRACES = 2000;
const REPEATS = 100;
/** Frames in one call. A dummy port's thread takes this many at a time. */
const BATCH = 32;

/** Returns the milliseconds to the first delivered frame, from nothing and from a stored configuration. */
async function boot(sandbox: Sandbox, size: number, receiver: string): Promise<Figures> {
  const { chassis, vifs, nbctl = { text: "" } } = parseScenario(clusterText(size), "cluster.yaml");
  const began = performance.now();
  const central = new Central(sandbox);
  const machines = chassis.slice(0, 2).map((spec, index) => new Machine(sandbox, spec, index + 1));
  const fabric = new Fabric(machines, []);
  // ovn-controller crashes if it finds no SB_Global row.
  await central.start({ northbound: [], southbound: [{ op: "insert", table: "SB_Global", row: {} }] });
  await Promise.all(machines.map((machine) => machine.startSwitch(central.southbound)));
  await central.nbctl(nbctl, () => Promise.resolve());
  for (const machine of machines) {
    const here = vifs.filter(
      ({ port, chassis: home }) => (port.text === "p2_10" ? receiver : home.text) === machine.spec.name,
    );
    for (const { port } of here) fabric.devices.set(port.text, await machine.plug(port.text));
    // ovs-vsctl returns once the switch has made its ports.
    await sandbox.run(machine.folder, "ovs-vsctl", ["set", "Open_vSwitch", ".", "external_ids:ready=true"]);
    await machine.joinUnderlay();
    await machine.meet(machines);
  }
  const stored = performance.now();
  await central.startNorthd();
  for (const { folder } of machines) await sandbox.start(folder, "ovn-controller", []);
  while (!fabric.takeArrivals().has("p2_10")) {
    if (performance.now() - stored > 120_000) throw new Error("real OVN delivered nothing");
    await sandbox.until("keep running", () => true);
    await fabric.send("p1_10", datagram(1, 2));
    await sleep(POLL_MILLISECONDS);
    await fabric.carry();
  }
  return { cold: performance.now() - began, stored: performance.now() - stored };
}

async function inSandbox(installation: Installation, work: (sandbox: Sandbox) => Promise<Figures>): Promise<Figures> {
  const sandbox = new Sandbox(installation);
  try {
    return await work(sandbox);
  } finally {
    await sandbox.close();
  }
}

export function realFirstFrame(installation: Installation, size: number): Promise<Figures> {
  return inSandbox(installation, (sandbox) => boot(sandbox, size, "hv2"));
}

/** Both ports are on one chassis, which spares real OVN the tunnel. Frames go in by its control socket. */
export function realRates(installation: Installation): Promise<Figures> {
  return inSandbox(installation, async (sandbox) => {
    await boot(sandbox, 2, "hv1");
    const folder = join(sandbox.root, "1");
    const control = await sandbox.connect(join(folder, "switch.ctl"));
    let traced = 0;
    const traces = await bestRate(
      () => Promise.resolve(traced),
      async () => {
        for (let round = 0; round < TRACES; round++, traced++) {
          await control.call("ofproto/trace", ["br-int", "in_port=p1_10", toHex(LOAD[round % LOAD.length])]);
        }
      },
    );

    // Its fastest mode: a polling thread, the flow cache, and no capture.
    const setUp = [
      "set Interface p1_10 type=dummy-pmd",
      "clear Interface p2_10 options",
      "remove Open_vSwitch . other_config flow-limit",
    ];
    await sandbox.run(folder, "ovs-vsctl", setUp.join(" -- ").split(" "));
    await sleep(1000);
    const delivered = async (): Promise<number> =>
      Number(/tx pkts=(\d+)/.exec(await sandbox.run(folder, "ovs-ofctl", ["dump-ports", "br-int", "p2_10"]))?.[1]);
    const frames = LOAD.map(toHex);
    const forwarded = await bestRate(delivered, async () => {
      for (let round = 0; round < REPEATS; round++) {
        for (let at = 0; at < frames.length; at += BATCH) {
          await control.call("netdev-dummy/receive", ["p1_10", ...frames.slice(at, at + BATCH)]);
        }
      }
    });
    return { traces, frames: forwarded };
  });
}

/** `count` tells how many things have been done so far, and is not timed. */
async function bestRate(count: () => Promise<number>, work: () => Promise<void>): Promise<number> {
  let best = 0;
  for (let run = 0; run < RATE_RUNS; run++) {
    const before = await count();
    const began = performance.now();
    await work();
    const spent = performance.now() - began;
    best = Math.max(best, (1000 * ((await count()) - before)) / spent);
  }
  return best;
}
