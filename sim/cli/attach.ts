import { join } from "node:path";
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import { formatIp, formatMac } from "../../datapath/packet/address.ts";
import type { Lab } from "../lab/lab.ts";
import { LiveLab } from "../live/live-lab.ts";
import { RealInterface } from "../live/real-interface.ts";
import { RealUnderlay } from "../live/real-underlay.ts";
import type { Drop } from "../trace/model.ts";
import { dropLines } from "../trace/render.ts";
import { counted, paint, type Line } from "../trace/terminal.ts";
import { numberOption, type Arguments } from "./command.ts";
import { printWarning } from "./diagnostics.ts";
import { writeAtomically } from "./files.ts";
import { ExitStatus, type Io, STOP_SIGNALS, wantsColor } from "./io.ts";
import { openLab } from "./scenarios.ts";

const MTU = { least: 576, usual: 1500, most: 65_000 };
/** A port scan must not fill the memory, or the screen. */
const MAX_DISTINCT_MESSAGES = 1000;

export async function attachLab(args: Arguments, io: Io): Promise<number> {
  const { options } = args;
  const [file, ...pairs] = args.operands;
  const mtu = numberOption(args, "mtu", MTU.least, MTU.most) ?? MTU.usual;
  const pcap = options.get("pcap");
  const lab = openLab(file, args, io, { capture: pcap !== undefined });
  const devices = devicesOf(pairs, lab);
  const chassis = [...new Set(options.get("underlay")?.split(","))].map((name) => lab.network.chassisNamed(name));

  const print = (lines: readonly Line[]): void => io.stdout.write(paint(lines, { color: wantsColor(io.stdout, io) }));
  const said = new Set<string>();
  const isNews = (text: string): boolean => said.size < MAX_DISTINCT_MESSAGES && said.size < said.add(text).size;
  const warn: Warn = (warning) => {
    if (isNews(warning.message)) printWarning(warning, io);
  };
  const onDrop = (drop: Drop, summary: string): void => {
    if (isNews(JSON.stringify(drop))) print([[summary], ...dropLines(drop)]);
  };
  const live = new LiveLab(lab, {
    onLog: (text) => print([[text]]),
    onDrop: options.has("drops") ? onDrop : undefined,
  });
  const interfaces = [...devices].map(([endpoint, device]) => {
    const real = new RealInterface(device, { program: io.program, mtu, warn, print: (text) => print([[text]]) });
    real.onFrame = live.takeOver(endpoint, (frame) => real.send(frame));
    return real;
  });
  const underlay = chassis.length > 0 ? new RealUnderlay(live, chassis, mtu, warn) : undefined;

  const stop = (): void => live.stop();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    const tunnels = (await underlay?.open()) ?? [];
    await Promise.all(interfaces.map((real) => real.open()));
    print(
      [...devices].map(([endpoint, device]) => [["strong", endpoint], ` is on ${device}`, addressesOf(endpoint, lab)]),
    );
    print([...tunnels.map((text) => [text]), [["good", "Attached."], " Press Ctrl-C to stop."]]);
    await live.run();
  } finally {
    live.stop();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    for (const each of [...interfaces, underlay]) each?.close();
  }
  print(interfaces.map(({ device, received, sent }) => [`${device}: ${counted(received, "frame")} in, ${sent} out`]));
  for (const [name, bytes] of lab.captures?.files() ?? []) writeAtomically(join(pcap ?? "", name), bytes);
  return ExitStatus.ok;
}

/** The interface for each endpoint. */
function devicesOf(pairs: readonly string[], { network, context }: Lab): Map<string, string> {
  const devices = new Map<string, string>();
  for (const pair of pairs) {
    const [, endpoint, device] = /^(.+)=([^=]+)$/s.exec(pair) ?? [];
    if (!device)
      throw new InputError(`${JSON.stringify(pair)} names no interface`, { hint: "Write ENDPOINT=INTERFACE." });
    const carrier = context.directory.attachment({ text: endpoint }).endpoint;
    if (carrier !== endpoint) {
      throw new InputError(`${endpoint} is a container`, { hint: `Attach ${carrier}, which carries its VLAN.` });
    }
    if (!network.endpoints.has(endpoint)) {
      throw new InputError(`${endpoint} is not plugged into any chassis`, { hint: 'Give its port a "chassis".' });
    }
    if (devices.has(endpoint) || [...devices.values()].includes(device)) {
      throw new InputError(`${devices.has(endpoint) ? endpoint : device} is attached twice`);
    }
    devices.set(endpoint, device);
  }
  return devices;
}

/** What the real machine must be given, to stand in for the guest. */
function addressesOf(endpoint: string, { context }: Lab): string {
  const config = context.directory.guestConfig(endpoint);
  if (!config) return "";
  const addresses = config.addresses.map((address) => `${formatIp(address)}/${address.length}`);
  return `, as ${[formatMac(config.mac), ...addresses].join(" ")}`;
}
