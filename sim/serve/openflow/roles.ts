/** Which of a bridge's controllers is in charge. */
import type { Agent, Connection } from "./agent.ts";
import type { Role } from "./preferences.ts";
import type { Request } from "./request.ts";
import { u8, u32, u64, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { Version } from "./wire/protocol.ts";

/** Nicira numbers them from 0. OpenFlow does from 1, and its 0 asks for no change. */
const ROLES: readonly Role[] = ["other", "master", "slave"];
const ANOTHER_BECAME_MASTER = 0;

export function answerRole(request: Request, connection: Connection, agent: Agent): void {
  const { body, type } = request;
  const { preferences } = connection;
  const isNicira = type === "nxRole";
  const number = body.u32() - (isNicira ? 0 : 1);
  const role = number < 0 ? preferences.role : ROLES.at(number);
  if (!role) throw new OpenFlowError("badRole", "there is no such role");
  if (!isNicira && number > 0) {
    const generation = body.skip(4).wide(8);
    if (agent.generation !== undefined && BigInt.asIntN(64, generation - agent.generation) < 0) {
      throw new OpenFlowError("staleRole", "a later election has been held");
    }
    agent.generation = generation;
  }
  for (const other of role === "master" ? agent.connections : []) if (other !== connection) demote(other, agent);
  preferences.role = role;
  if (isNicira) request.reply("nxRoleReply", u32(ROLES.indexOf(role)));
  else request.reply("roleReply", u32(ROLES.indexOf(role) + 1), zeros(4), u64(agent.generation ?? -1n));
}

function demote(connection: Connection, { generation = -1n }: Agent): void {
  if (connection.preferences.role !== "master") return;
  connection.preferences.role = "slave";
  if (connection.version < Version.of14) return;
  const role = u32(ROLES.indexOf("slave") + 1);
  connection.write("roleStatus", 0, [role, u8(ANOTHER_BECAME_MASTER), zeros(3), u64(generation)]);
}
