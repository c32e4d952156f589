import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { MeterEntry } from "../../../datapath/bridge/tables/meter-table.ts";
import { MAX_METER_ID, type Meter } from "../../../datapath/openflow/flow.ts";
import { countsOf, countUsers } from "./groups.ts";
import type { Listing, Request } from "./request.ts";
import { type Cursor, duration, sized, tlv, u8, u16, u32, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { NONE } from "./wire/protocol.ts";

const Command = { add: 0, modify: 1, delete: 2 };
const Flag = { kbps: 1, pktps: 2, burst: 4, statistics: 8 };
const DROP_BAND = 1;
const MAX_BANDS = 8;

function chosen({ meters }: Bridge, id: number): MeterEntry[] {
  return meters.list().filter(({ meter }) => id === NONE || meter.id === id);
}

function readBands(body: Cursor, hasBurst: boolean): Meter["bands"] {
  const bands = Array.from(body.items(), ([type, band]) => {
    const [rate, burst] = [band.u32(), band.u32()];
    if (type !== DROP_BAND || rate === 0) throw new OpenFlowError("badBand", "a band must drop, at a rate above 0");
    return hasBurst ? { rate, burst } : { rate };
  });
  if (bands.length > 0 && bands.length <= MAX_BANDS) return bands;
  throw new OpenFlowError("badBand", `a meter has from 1 to ${MAX_BANDS} bands`);
}

export function modifyMeter({ bridge, body }: Request): void {
  const { meters } = bridge;
  const [command, flags, id] = [body.u16(), body.u16(), body.u32()];
  if (command > Command.delete) throw new OpenFlowError("badMeterCommand", `there is no command ${command}`);
  if (command === Command.delete) return chosen(bridge, id).forEach(({ meter }) => meters.delete(meter.id));
  if (id === 0 || id > MAX_METER_ID) throw new OpenFlowError("invalidMeter", `a meter cannot have the ID ${id}`);
  const bands = readBands(body, (flags & Flag.burst) !== 0);
  const meter: Meter = {
    id,
    bands,
    unit: flags & Flag.pktps ? "pktps" : "kbps",
    statistics: !!(flags & Flag.statistics),
  };
  if (command === Command.add) {
    if (meters.get(id)) throw new OpenFlowError("meterExists", `meter ${id} exists`);
    meters.add(meter);
  } else if (meters.get(id)) meters.modify(meter);
  else throw new OpenFlowError("unknownMeter", `there is no meter ${id}`);
}

export const listMeters: Listing = ({ bridge, body }) =>
  chosen(bridge, body.u32()).map(({ meter: { id, unit, statistics, bands } }) => {
    const hasBurst = bands.some(({ burst }) => burst !== undefined);
    const flags = Flag[unit] | (hasBurst ? Flag.burst : 0) | (statistics ? Flag.statistics : 0);
    const list = bands.map(({ rate, burst = 0 }) => tlv(DROP_BAND, u32(rate), u32(burst)));
    return sized(0, zeros(2), u16(flags), u32(id), list);
  });

export const listMeterStatistics: Listing = ({ bridge, body }) => {
  const users = countUsers(bridge, "meter");
  return chosen(bridge, body.u32()).map(({ meter: { id }, input, created, bands }) => {
    const age = duration(bridge.switch.clock.now - created);
    return sized(4, u32(id), zeros(8), u32(users.get(id) ?? 0), countsOf(input), age, bands.map(countsOf));
  });
};

export const listMeterFeatures: Listing = () => {
  const flags = Object.values(Flag).reduce((all, flag) => all | flag);
  return [[u32(MAX_METER_ID), u32(1 << DROP_BAND), u32(flags), u8(MAX_BANDS), zeros(3)]];
};
