import { usageError, type Command, type Option } from "../command.ts";
import { afterOption } from "../scenarios.ts";

export const questionOptions: Readonly<Record<string, Option>> = {
  from: { value: "NAMES", description: "Only from these ports, hosts, port groups or switches, separated by commas" },
  to: { value: "NAMES", description: "Only to these, or to these addresses" },
  services: { value: "LIST", description: "Only these, such as icmp,tcp/80,udp/5000-5999" },
  except: { value: "LIST", description: "All services but these" },
  family: { value: "FAMILY", description: "Only ipv4, or only ipv6" },
  after: afterOption,
};

export const reach: Command = {
  name: "reach",
  operands: "FILE",
  summary: "Show who reaches whom, by protocol and port",
  details: "Every pair holds a conversation for each class of ports that the rules tell apart.",
  options: {
    ...questionOptions,
    format: { value: "FORMAT", description: "text (the default), csv, json or html" },
    jobs: { value: "COUNT", description: "Threads to use. By default, up to 4 for a large matrix" },
    json: { description: "The same as --format json" },
    output: { value: "FILE", description: "Write here, in the format that .csv, .json or .html implies" },
  },
  async run(args, io) {
    if (args.operands.length !== 1) throw usageError(reach, "reach needs exactly one scenario");
    const { runReach } = await import("../../analysis/reach/command.ts");
    return runReach(args, io);
  },
};
