import { readChoice, readInteger, readIp } from "../arguments.ts";
import { byName } from "../listing.ts";
import { deleteOneOrAll, getRow, type NbCall, type NbCommands, refuseRepeat } from "./lookup.ts";
import { readDirection } from "./rules.ts";

function addMirror(call: NbCall): void {
  const [name, type, index, filter, sink] = call.args;
  if (call.db.find("Mirror", "name", name)) return refuseRepeat(call, `"${name}" already exists`, name);
  readIp(call, sink);
  call.db.insert("Mirror", {
    name,
    type: readChoice(call, "the type", type, ["gre", "erspan"]),
    index: readInteger(call, "the index", index, -(2 ** 31), 2 ** 31 - 1),
    filter: readDirection(call, filter),
    sink,
  });
}

function listMirrors(call: NbCall): void {
  for (const { name, type, sink, filter, index } of byName(call.db.rows("Mirror"))) {
    call.print(
      `${name}:\n  Type     :  ${type}\n  Sink     :  ${sink}\n  Filter   :  ${filter}\n  Index/Key:  ${index}\n`,
    );
  }
}

function attach(call: NbCall): void {
  const port = getRow(call, "Logical_Switch_Port", call.args[0]);
  const mirror = getRow(call, "Mirror", call.args[1]);
  if (port.mirror_rules.includes(mirror)) refuseRepeat(call, `"${port.name}" already has it`, call.args[1]);
  call.db.add(port, "mirror_rules", mirror);
}

function detach(call: NbCall): void {
  call.db.remove(
    getRow(call, "Logical_Switch_Port", call.args[0]),
    "mirror_rules",
    getRow(call, "Mirror", call.args[1]),
  );
}

export const mirrorCommands: NbCommands = {
  "mirror-add": { usage: "[--may-exist] NAME TYPE INDEX FILTER IP", run: addMirror },
  "mirror-del": { usage: "[NAME]", run: (call) => deleteOneOrAll(call, "Mirror") },
  "mirror-list": { usage: "", run: listMirrors },
  "lsp-attach-mirror": { usage: "[--may-exist] PORT MIRROR", run: attach },
  "lsp-detach-mirror": { usage: "PORT MIRROR", run: detach },
};
