import type { DropReason } from "../bridge/trace.ts";

export const TunnelDrop = {
  noDestination: { code: "tunnel-no-destination", text: "the tunnel has remote_ip=flow, and no flow set tun_dst" },
  noSource: { code: "tunnel-no-source", text: "the chassis has no underlay address of the tunnel's IP version" },
  tooLarge: { code: "tunnel-too-large", text: "the frame or its options are too large for the tunnel's headers" },
  notIp: { code: "tunnel-not-ip", text: "a LISP tunnel carries only IPv4 and IPv6" },
  notOurs: { code: "tunnel-not-ours", text: "the underlay frame is not addressed to this chassis" },
  noPort: { code: "tunnel-no-port", text: "no tunnel port has this type, remote address and key" },
  malformed: { code: "tunnel-malformed", text: "the tunnel's headers are malformed" },
  badChecksum: { code: "tunnel-bad-checksum", text: "an outer checksum is wrong" },
  unknownOption: { code: "tunnel-bad-option", text: "a critical Geneve option is not in the bridge's TLV map" },
  optionLength: { code: "tunnel-bad-option", text: "a Geneve option's length is not the one in the bridge's TLV map" },
  congestion: {
    code: "tunnel-ecn",
    text: "the outer header reports congestion, and the inner packet cannot carry that",
  },
  segmentHeld: { code: "segment-held", text: "the STT segment is held until the rest of its frame arrives" },
} as const satisfies Record<string, DropReason>;
