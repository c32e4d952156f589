import { usageError, type Command } from "../command.ts";
import { afterOption } from "../scenarios.ts";

export const attach: Command = {
  name: "attach",
  operands: "FILE [ENDPOINT=INTERFACE...]",
  summary: "Join a lab to real interfaces and a real underlay",
  details: "It runs in real time until a signal stops it. Interfaces, STT and GRE need root or CAP_NET_RAW.",
  options: {
    underlay: { value: "CHASSIS", description: "Put the tunnels of these chassis, as in hv1,hv2, on the real network" },
    mtu: { value: "BYTES", description: "The MTU of the machines behind the interfaces; 1500 by default" },
    drops: { description: "Say why frames are dropped, once for each reason" },
    pcap: { value: "DIR", description: "On stopping, write a capture for each endpoint, and one of the underlay" },
    after: afterOption,
    capture: { value: "INTERFACE", description: "Serve one interface for the parent process", isInternal: true },
  },
  async run(args, io) {
    const { operands, options } = args;
    const device = options.get("capture");
    if (device !== undefined) return (await import("../../live/capture-process.ts")).serveInterface(device);
    if (operands.length === 0) throw usageError(attach, "there is no scenario to attach");
    if (operands.length === 1 && !options.has("underlay")) {
      throw usageError(attach, "there is nothing to attach", "Add ENDPOINT=INTERFACE, or --underlay CHASSIS.");
    }
    return (await import("../attach.ts")).attachLab(args, io);
  },
};
