import { usageError, type Command } from "../command.ts";

export const decode: Command = {
  name: "decode",
  operands: "CAPTURE_OR_HEX",
  summary: "Print the frames of a capture, and what is inside their tunnels",
  details: "It takes a pcap or pcapng file, - for standard input, or one frame as hex digits.",
  options: {
    fields: { description: "List every header field" },
    json: { description: "Print one JSON document, with each frame's bytes and fields" },
    scenario: { value: "FILE", description: "Name the datapaths and ports in OVN's tunnels as this lab does" },
  },
  async run(args, io) {
    if (args.operands.length === 0) throw usageError(decode, "there is nothing to decode");
    return (await import("../decode.ts")).decodeCapture(args, io);
  },
};
