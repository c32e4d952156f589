/** Encodes actions. As in Open vSwitch, what a version cannot say is left out. */
import {
  type Action,
  type BundleAction,
  type ControllerAction,
  ReservedPort,
  type SampleAction,
  WHOLE_PACKET,
} from "../../../../datapath/openflow/action.ts";
import { fields } from "../../../../datapath/openflow/fields.ts";
import {
  BUNDLE_ALGORITHMS,
  ControllerProperty,
  HASHED_FIELDS,
  nicira,
  PACKET_IN_REASONS,
  SAMPLE_DIRECTIONS,
  standard,
} from "./action-types.ts";
import { join, type Parts, portBytes, property, u8, u16, u32, u64, zeros } from "./bytes.ts";
import { ctBytes } from "./conntrack.ts";
import { learnBytes } from "./learn.ts";
import { headerBytes, rangeBytes } from "./oxm.ts";
import { ALL_TABLES, Version } from "./protocol.ts";
import { setFieldBytes } from "./write-fields.ts";

const { of10 } = Version;

function outputBytes(port: number, maxLength: number, version: number): Parts {
  return standard("output", version, portBytes(port, version), u16(maxLength));
}

function controllerBytes(action: ControllerAction, version: number): Parts {
  const { maxLength = WHOLE_PACKET, id = 0, reason = "action", userdata, pause, meter } = action;
  const [length, reasonNumber] = [u16(maxLength), u8(PACKET_IN_REASONS.indexOf(reason))];
  if (!userdata?.length && !pause && !meter) {
    if (id === 0 && reason === "action") return outputBytes(ReservedPort.controller, maxLength, version);
    return nicira("controller", length, u16(id), reasonNumber);
  }
  return nicira("controller2", zeros(6), [
    property(ControllerProperty.maxLength, length),
    property(ControllerProperty.id, u16(id)),
    property(ControllerProperty.reason, reasonNumber),
    userdata?.length ? property(ControllerProperty.userdata, userdata) : [],
    pause ? property(ControllerProperty.pause) : [],
    meter ? property(ControllerProperty.meter, u32(meter)) : [],
  ]);
}

function bundleBytes({ algorithm, fields: hashed, basis, members, to }: BundleAction): Parts {
  return nicira(
    to ? "bundle_load" : "bundle",
    [u16(BUNDLE_ALGORITHMS.indexOf(algorithm)), u16(HASHED_FIELDS.indexOf(hashed)), u16(basis)],
    [headerBytes(fields.in_port, of10), u16(members.length)],
    to ? [rangeBytes(to), headerBytes(to.field, of10)] : zeros(6),
    [zeros(4), members.map(u16)],
  );
}

function sampleBytes({ probability, collectorSet, domain, point, samplingPort, direction }: SampleAction): Parts {
  const ids = [u16(probability), u32(collectorSet), u32(domain), u32(point)];
  if (samplingPort === undefined && !direction) return nicira("sample", ids);
  const port = u16(samplingPort ?? ReservedPort.none);
  return direction
    ? nicira("sample3", ids, port, u8(SAMPLE_DIRECTIONS.indexOf(direction)))
    : nicira("sample2", ids, port);
}

function actionBytes(action: Action, version: number): Parts {
  const isOld = version === of10;
  switch (action.type) {
    case "output":
      if (action.maxLength === undefined) return outputBytes(action.port, 0, version);
      return nicira("output_truncated", u16(action.port), u32(action.maxLength));
    case "output_field":
      return nicira(
        "output_field2",
        rangeBytes(action.from),
        u16(WHOLE_PACKET),
        headerBytes(action.from.field, of10),
        zeros(4),
      );
    case "controller":
      return controllerBytes(action, version);
    case "bundle":
      return bundleBytes(action);
    case "resubmit": {
      const { port = ReservedPort.inPort, table = ALL_TABLES, ct } = action;
      return nicira(ct ? "resubmit_ct" : "resubmit_table", u16(port), u8(table));
    }
    case "goto_table":
      return actionBytes({ ...action, type: "resubmit" }, version);
    case "clone":
      return nicira("clone", zeros(6), actionsBytes(action.actions, version));
    case "set_field":
      return setFieldBytes(action, version);
    case "move": {
      const { from, to } = action;
      const places = [u16(from.bits), u16(from.offset), u16(to.offset)];
      const headers = [from, to].map(({ field }) => headerBytes(field, version >= Version.of15 ? version : of10));
      return version >= Version.of15
        ? standard("copy_field", version, places, zeros(2), headers)
        : nicira("move", places, headers);
    }
    case "push":
    case "pop": {
      const { field, offset, bits } = action.subfield;
      return nicira(action.type, u16(offset), headerBytes(field, of10), u16(bits));
    }
    case "write_metadata":
      return nicira("write_metadata", zeros(6), u64(action.value), u64(action.mask));
    case "push_vlan":
      return isOld ? [] : standard("push_vlan", version, u16(action.ethertype));
    case "pop_vlan":
      return standard("pop_vlan", version);
    case "dec_ttl":
      if (!action.controllers) return isOld ? nicira("nx_dec_ttl") : standard("dec_ttl", version);
      return nicira("dec_ttl_ids", u16(action.controllers.length), zeros(4), action.controllers.map(u16));
    case "group":
    case "set_queue":
      return isOld
        ? nicira(`nx_${action.type}`, zeros(2), u32(action.id))
        : standard(action.type, version, u32(action.id));
    case "meter":
      return version >= Version.of15 ? standard("meter", version, u32(action.id)) : [];
    case "exit":
    case "ct_clear":
    case "pop_queue":
      return nicira(action.type);
    case "conjunction":
      return nicira("conjunction", u8(action.clause - 1), u8(action.clauses), u32(action.id));
    case "check_pkt_larger":
      return nicira(action.type, u16(action.length), u16(action.to.offset), headerBytes(action.to.field, of10));
    case "fin_timeout":
      return nicira(action.type, u16(action.idleTimeout), u16(action.hardTimeout));
    case "note":
      return nicira("note", action.bytes);
    case "ct":
      return ctBytes(action, actionsBytes(action.exec ?? [], version));
    case "sample":
      return sampleBytes(action);
    case "learn":
      return learnBytes(action);
    case "clear_actions":
    case "write_actions":
      return [];
  }
}

export function actionsBytes(actions: readonly Action[], version: number): Buffer {
  // Nothing may follow write_metadata among plain actions, and in OpenFlow 1.0 goto_table is one of those.
  const plain = actions.map((action, index): Action =>
    action.type === "write_metadata" && index < actions.length - 1
      ? { ...action, type: "set_field", field: fields.metadata }
      : action,
  );
  return join(plain.map((action) => actionBytes(action, version)));
}
