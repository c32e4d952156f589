import { ReservedPort } from "../../../datapath/openflow/action.ts";
import { Shaper } from "../../../datapath/qos/shaper.ts";
import { portsOf } from "./ports.ts";
import type { Listing } from "./request.ts";
import { portBytes, sized, u32, u64, zeros } from "./wire/bytes.ts";
import { NONE, Version } from "./wire/protocol.ts";

export const listQueueStatistics: Listing = ({ bridge, body, version }) => {
  const isOld = version === Version.of10;
  const [port, wanted] = [body.optionalPort(version), body.skip(isOld ? 2 : 0).u32()];
  return portsOf(bridge, port === ReservedPort.all ? undefined : port).flatMap(({ ofport, egress }) => {
    const queues = egress instanceof Shaper ? [...egress.queues.values()] : [];
    return queues
      .filter(({ id }) => wanted === NONE || id === wanted)
      .map(({ id, sent, dropped }) => {
        const counts = [
          portBytes(ofport, version),
          zeros(isOld ? 2 : 0),
          u32(id),
          [sent.bytes, sent.packets, dropped].map(u64),
        ];
        const noAge = [u32(NONE), u32(NONE)];
        return isOld ? counts : version === Version.of13 ? [counts, noAge] : sized(0, zeros(8), counts, noAge);
      });
  });
};
