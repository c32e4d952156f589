/** Switches with a database each and no OVN, joined by an underlay that a test can cut. */
import { Clock } from "../../datapath/base/clock.ts";
import type { Warning } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { Switch } from "../../datapath/bridge/switch.ts";
import { parseIp } from "../../datapath/packet/address.ts";
import { Vswitchd } from "../../sim/vswitchd/vswitchd.ts";
import { runOfctl } from "../../topology/ctl/ofctl/ofctl.ts";
import { splitCommands } from "../../topology/ctl/script.ts";
import { runVsctl } from "../../topology/ctl/vsctl/vsctl.ts";
import { createVswitch } from "../../topology/ovsdb/schemas/vswitch.ts";

export function newHost(name = "hv1", clock = new Clock()) {
  const warnings: Warning[] = [];
  const warn = (warning: Warning) => void warnings.push(warning);
  const random = new Random(1);
  const db = createVswitch(random);
  const target = new Switch({ name, clock, random, warn });
  const files = new Map<string, string>();
  const events: string[] = [];
  /** The ports that frames left by. */
  const sent: string[] = [];
  const vswitchd = new Vswitchd(db, target, {
    warn,
    portAdded(port) {
      events.push(`+${port.name}`);
      port.transmit = () => sent.push(port.name);
    },
    portRemoved: (port) => events.push(`-${port.name}`),
  });
  const run = (script: string, tool: typeof runVsctl | typeof runOfctl, on: unknown) =>
    splitCommands(script, { file: "script", line: 1, column: 1 })
      .map(({ words, source }) => {
        const output = tool(on as never, words, { source, warn, readFile: (file) => files.get(file)! });
        while (vswitchd.run());
        return output;
      })
      .join("");
  const vsctl = (script: string) => run(script, runVsctl, db);
  const ofctl = (script: string) => run(script, runOfctl, target);
  return { db, target, vswitchd, clock, files, warnings, events, sent, vsctl, ofctl };
}

export function tunnelledPair(settings: string) {
  const clock = new Clock();
  const hosts = [newHost("hv1", clock), newHost("hv2", clock)];
  const link = { isUp: true, frames: [] as Uint8Array[] };
  hosts.forEach((host, index) => {
    host.target.addresses = [parseIp(`192.168.0.${index + 1}`)!];
    host.target.underlay = (frame) => {
      link.frames.push(frame.slice());
      if (link.isUp) hosts[1 - index].target.receiveUnderlay(frame);
    };
    host.vsctl(`add-br br0 -- set-fail-mode br0 secure -- add-port br0 t -- set Interface t type=geneve \\
      options:key=flow options:remote_ip=192.168.0.${2 - index} ${settings}`);
  });
  return { clock, hosts, link };
}
