/** Requests whose answer may take several messages. OpenFlow 1.0 calls them statistics. */
import { aggregateFlows, listFlows } from "./flow-stats.ts";
import { listGroupFeatures, listGroups, listGroupStatistics } from "./groups.ts";
import { listMeterFeatures, listMeters, listMeterStatistics } from "./meters.ts";
import { listPorts, listPortStatistics } from "./ports.ts";
import { listQueueStatistics } from "./queues.ts";
import type { Listing, Request } from "./request.ts";
import { describeSwitch, listTableFeatures, listTableStatistics } from "./switch-features.ts";
import { join, u16, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { EXPERIMENTER, HEADER_BYTES, MAX_MESSAGE_BYTES, NICIRA, Version } from "./wire/protocol.ts";

const MORE_TO_COME = 1;

const STANDARD = new Map<number, Listing>([
  [0, describeSwitch],
  [1, listFlows(false)],
  [2, aggregateFlows(false)],
  [3, listTableStatistics],
  [4, listPortStatistics],
  [5, listQueueStatistics],
  [6, listGroupStatistics],
  [7, listGroups],
  [8, listGroupFeatures],
  [9, listMeterStatistics],
  [10, listMeters],
  [11, listMeterFeatures],
  [12, listTableFeatures],
  [13, listPorts],
]);

/** Nicira's, for OpenFlow 1.0. */
const EXTENDED = new Map<number, Listing>([
  [0, listFlows(true)],
  [1, aggregateFlows(true)],
  [7, listGroupStatistics],
  [8, listGroups],
  [9, listGroupFeatures],
]);

export function answerMultipart(request: Request, warn: (message: string) => void): void {
  const { body, version } = request;
  const isOld = version === Version.of10;
  const type = body.part(isOld ? 4 : 8).u16();
  const vendor = isOld && type === EXPERIMENTER ? body.bytes(12) : undefined;
  const listing = vendor?.readUInt32BE() === NICIRA ? EXTENDED.get(vendor.readUInt32BE(4)) : STANDARD.get(type);
  if (!listing) throw new OpenFlowError("badMultipart", `multipart requests of type ${type} are not simulated`);
  const tail = vendor ?? zeros(isOld ? 0 : 4);
  const room = MAX_MESSAGE_BYTES - HEADER_BYTES - 4 - tail.length;
  let batch: Buffer[] = [];
  let size = 0;
  const send = (flags: number): void => request.reply("multipartReply", u16(type), u16(flags), tail, batch);
  for (const entry of listing(request).map((parts) => join(parts))) {
    if (entry.length > room) {
      warn(`a dump leaves out an entry of ${entry.length} bytes, which no OpenFlow message can hold`);
      continue;
    }
    if (size + entry.length > room) {
      send(MORE_TO_COME);
      [batch, size] = [[], 0];
    }
    batch.push(entry);
    size += entry.length;
  }
  send(0);
}
