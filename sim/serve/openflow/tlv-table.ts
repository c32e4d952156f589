/** The table that maps Geneve options to fields. */
import { formatFlow } from "../../../datapath/openflow/format-flow.ts";
import { TUNNEL_METADATA_WORDS } from "../../../datapath/packet/key.ts";
import { type TlvMapping, TUNNEL_METADATA_FIELDS } from "../../../datapath/tunnel/tlv-map.ts";
import type { Request } from "./request.ts";
import { u8, u16, u32, zeros } from "./wire/bytes.ts";
import { checked } from "./wire/checked.ts";
import { OpenFlowError } from "./wire/errors.ts";

const Command = { add: 0, delete: 1, clear: 2 };

export function modifyTlvTable({ bridge, body, tlvMap }: Request): void {
  const command = body.part(8).u16();
  const mappings: TlvMapping[] = [];
  while (body.remaining > 0) {
    mappings.push({ optionClass: body.u16(), type: body.u8(), length: body.u8(), index: body.part(4).u16() });
  }
  if (command > Command.clear) throw new OpenFlowError("badTlvCommand", `there is no command ${command}`);
  if (command === Command.add) checked("alreadyMapped", () => tlvMap.add(...mappings));
  else {
    const doomed = command === Command.clear ? tlvMap.entries() : mappings;
    const mentions = bridge.flows
      .list()
      .flatMap(({ flow }) => formatFlow(flow, { tlvMap }).match(/tun_metadata\d+/gi) ?? []);
    const used = new Set(mentions.map((name) => name.toLowerCase()));
    const busy = doomed.find(({ index }) => used.has(`tun_metadata${index}`));
    if (busy) throw new OpenFlowError("mappingInUse", `flows still use tun_metadata${busy.index}`);
    for (const { index } of doomed) tlvMap.delete(index);
  }
  bridge.switch.invalidate();
}

export function sendTlvTable(request: Request): void {
  const mappings = request.tlvMap
    .entries()
    .map(({ optionClass, type, length, index }) => [u16(optionClass), u8(type), u8(length), u16(index), zeros(2)]);
  request.reply("tlvTableReply", u32(4 * TUNNEL_METADATA_WORDS), u16(TUNNEL_METADATA_FIELDS), zeros(10), mappings);
}
