import { text, textMap } from "../../ovsdb/schema.ts";
import type { Chassis, PortBinding, SouthboundDb } from "../../ovsdb/schemas/southbound.ts";
import { readChoice, readIp } from "../arguments.ts";
import type { Call, Commands } from "../command.ts";
import { formatDatum } from "../generic/format-value.ts";

type SbCall = Call<SouthboundDb>;

function getChassis(call: SbCall, name: string): Chassis {
  const chassis = call.db.find("Chassis", "name", name);
  if (chassis) return chassis;
  throw call.unknown(
    "chassis",
    name,
    call.db.rows("Chassis").map((row) => row.name),
  );
}

function getBinding(call: SbCall, name: string): PortBinding {
  const binding = call.db.find("Port_Binding", "logical_port", name);
  if (binding) return binding;
  throw call.unknown(
    "logical port",
    name,
    call.db.rows("Port_Binding").map((row) => row.logical_port),
  );
}

function addChassis(call: SbCall): void {
  const { db } = call;
  const [name, types, ip] = call.args;
  if (db.find("Chassis", "name", name)) {
    if (call.has("--may-exist")) return;
    throw call.error(`a chassis named "${name}" already exists`, name);
  }
  const encaps = Array.from(new Set(types.split(",")), (written) => {
    const type = readChoice(call, "the tunnel type", written, ["geneve", "stt", "vxlan"], types);
    return db.insert("Encap", { type, ip, chassis_name: name, options: new Map([["csum", "true"]]) });
  });
  readIp(call, ip);
  db.insert("Chassis", { name, encaps });
}

function deleteChassis(call: SbCall): void {
  const { db } = call;
  const [name] = call.args;
  if (call.has("--if-exists") && !db.find("Chassis", "name", name)) return;
  db.delete(getChassis(call, name));
  for (const row of db.findAll("Chassis_Private", "name", name)) db.delete(row);
}

function bind(call: SbCall): void {
  const binding = getBinding(call, call.args[0]);
  const chassis = getChassis(call, call.args[1]);
  if (!binding.chassis) call.db.update(binding, { chassis, up: true });
  else if (binding.chassis !== chassis || !call.has("--may-exist")) {
    throw call.error(`"${binding.logical_port}" is already bound to "${binding.chassis.name}"`, call.args[0]);
  }
}

function unbind(call: SbCall): void {
  if (call.has("--if-exists") && !call.db.find("Port_Binding", "logical_port", call.args[0])) return;
  call.db.update(getBinding(call, call.args[0]), { chassis: undefined, up: undefined });
}

function show(call: SbCall): void {
  const quoted = (value: string): string => formatDatum(value, text);
  for (const chassis of call.db.rows("Chassis")) {
    call.print(`Chassis ${quoted(chassis.name)}`);
    if (chassis.hostname) call.print(`    hostname: ${quoted(chassis.hostname)}`);
    for (const { type, ip, options } of chassis.encaps) {
      call.print(`    Encap ${type}\n        ip: ${quoted(ip)}`);
      if (options.size > 0) call.print(`        options: ${formatDatum(options, textMap)}`);
    }
    const bindings = call.db.referrers(chassis, "Port_Binding", "chassis");
    call.printAll(bindings.map((binding) => `    Port_Binding ${quoted(binding.logical_port)}`));
  }
}

export const chassisCommands: Commands<SouthboundDb> = {
  show: { usage: "", run: show },
  "chassis-add": { usage: "[--may-exist] CHASSIS ENCAP-TYPES ENCAP-IP", run: addChassis },
  "chassis-del": { usage: "[--if-exists] CHASSIS", run: deleteChassis },
  "lsp-bind": { usage: "[--may-exist] PORT CHASSIS", run: bind },
  "lsp-unbind": { usage: "[--if-exists] PORT", run: unbind },
};
