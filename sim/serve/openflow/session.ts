/** One OpenFlow connection to a bridge: an `ovs-ofctl`, or a controller. */
import type { PacketIn } from "../../../datapath/bridge/bridge.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { Send } from "../net/link.ts";
import type { Agent, Connection } from "./agent.ts";
import { type Bundled, Bundles } from "./bundles.ts";
import { Channel, type Message } from "./channel.ts";
import { flushConnections } from "./conntrack.ts";
import { readFlowMod } from "./flow-mods.ts";
import { readGroupMod } from "./groups.ts";
import { modifyMeter } from "./meters.ts";
import { answerMultipart } from "./multipart.ts";
import { PacketInQueue, type RateLimit } from "./packet-in-queue.ts";
import { PACKET_IN_FORMATS, packetInMessage, readPacketOut, reasonOf } from "./packets.ts";
import { readPortMod } from "./ports.ts";
import { Notice, Preferences } from "./preferences.ts";
import type { Change, Request } from "./request.ts";
import { answerRole } from "./roles.ts";
import { sendFeatures } from "./switch-features.ts";
import { modifyTlvTable, sendTlvTable } from "./tlv-table.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { Version } from "./wire/protocol.ts";

export interface ConnectionOptions {
  readonly isPrimary: boolean;
  readonly wantsNotices: boolean;
  readonly rateLimit?: RateLimit | undefined;
}

const MANAGEMENT: ConnectionOptions = { isPrimary: false, wantsNotices: true };

export class OpenFlowSession extends Channel implements Connection {
  readonly preferences: Preferences;
  /** Misses and the packets that actions send are limited apart. */
  readonly queues: Readonly<Record<"miss" | "action", PacketInQueue>> | undefined;
  private readonly agent: Agent;
  private readonly bundles = new Bundles();

  constructor(agent: Agent, send: Send, { isPrimary, wantsNotices, rateLimit }: ConnectionOptions = MANAGEMENT) {
    super(send, agent.versions);
    this.agent = agent;
    this.preferences = new Preferences(isPrimary, wantsNotices);
    this.queues = rateLimit && { miss: new PacketInQueue(rateLimit), action: new PacketInQueue(rateLimit) };
  }

  close(): void {
    for (const queue of Object.values(this.queues ?? {})) queue.close();
    this.agent.leave(this);
  }

  offer(packetIn: PacketIn): boolean {
    const { preferences, version } = this;
    const reason = reasonOf(packetIn, version);
    const isMiss = packetIn.action.reason === "no_match" && !packetIn.flow;
    if (isMiss && version !== Version.of10) return false;
    if (preferences.controllerId !== (packetIn.action.id ?? 0) || !preferences.wants(Notice.packetIn, reason))
      return false;
    const dialect = { version, tlvMap: this.agent.bridge.tlvMap };
    const [type, body] = packetInMessage(packetIn, preferences.packetInFormat, dialect);
    const send = (): void => this.write(type, 0, body);
    if (this.queues) this.queues[reason === 0 ? "miss" : "action"].offer(packetIn.packet.key[Word.inPort], send);
    else send();
    return true;
  }

  protected greeted(): void {
    this.agent.join(this);
  }

  protected handle(message: Message): void {
    try {
      this.carryOut(this.requestOf(message));
    } finally {
      this.agent.settle();
    }
  }

  protected override refuse(error: OpenFlowError, request: Buffer): void {
    if (this.version !== 0) this.agent.warn(`a request was refused: ${error.message}`);
    super.refuse(error, request);
  }

  private requestOf({ type, xid, body }: Message): Request {
    const { bridge } = this.agent;
    const reply: Request["reply"] = (replyType, ...parts) => this.write(replyType, xid, parts);
    return { type, body, bridge, version: this.version, tlvMap: bridge.tlvMap, reply };
  }

  private carryOut(request: Request): void {
    const { preferences, agent } = this;
    const { type, body } = request;
    switch (type) {
      case "features":
        return sendFeatures(request);
      case "multipart":
        return answerMultipart(request, (message) => agent.warn(message));
      case "tlvTable":
        return sendTlvTable(request);
      case "getConfig":
        return preferences.sendConfig(request);
      case "setConfig":
        return preferences.setConfig(request);
      case "getAsync":
        return preferences.sendMasks(request);
      case "setAsync":
      case "nxSetAsync":
      case "nxSetAsync2":
        return preferences.setMasks(request);
      case "role":
      case "nxRole":
        return answerRole(request, this, agent);
      case "flowAge":
        return;
      case "setFlowFormat":
        return void (preferences.usesNiciraFlows = body.u32() !== 0);
      case "flowModTableId":
        return void (preferences.flowModsHaveTables = body.u8() !== 0);
      case "setControllerId":
        return void (preferences.controllerId = body.skip(6).u16());
      case "setPacketInFormat":
        return void (preferences.packetInFormat = PACKET_IN_FORMATS.at(body.u32()) ?? "standard");
    }
    if (preferences.role === "slave") throw new OpenFlowError("isSecondary", "a slave controller changes nothing");
    switch (type) {
      case "meterMod":
        return modifyMeter(request);
      case "tlvMod":
        return modifyTlvTable(request);
      case "flushZone":
      case "flushConnections":
        return flushConnections(request);
      case "bundleControl":
        return this.bundles.control(request, (members) => this.commit(members));
      case "bundleAdd":
        return this.addToBundle(request);
    }
    const change = this.readChange(request);
    if (!change) throw new OpenFlowError("badType", `a message of the kind "${type}" is not simulated`);
    change();
  }

  private readChange(request: Request): Change | undefined {
    const { type } = request;
    if (type === "flowMod" || type === "nxFlowMod") return readFlowMod(request, this.preferences.flowModsHaveTables);
    if (type === "groupMod") return readGroupMod(request);
    if (type === "portMod") return readPortMod(request);
    return type === "packetOut" ? readPacketOut(request) : undefined;
  }

  private addToBundle({ body }: Request): void {
    const id = body.part(8).u32();
    const rest = body.bytes();
    const message = Buffer.from(rest.subarray(0, rest.length < 4 ? 0 : rest.readUInt16BE(2)));
    const inner = this.requestOf(this.open(message));
    const change = this.readChange(inner);
    if (!change) throw new OpenFlowError("cannotBundle", `a bundle cannot hold a message of the kind "${inner.type}"`);
    this.bundles.add(id, { message, change, isPacket: inner.type === "packetOut" });
  }

  private commit(members: readonly Bundled[]): void {
    const undo: (() => void)[] = [];
    for (const { message, change, isPacket } of members) {
      try {
        if (!isPacket) change(undo);
      } catch (error) {
        for (const step of undo.reverse()) step();
        this.agent.forgetRemovals();
        if (!(error instanceof OpenFlowError)) throw error;
        this.refuse(error, message);
        throw new OpenFlowError("bundleFailed", "so was the bundle that held it");
      }
    }
    for (const { change, isPacket } of members) if (isPacket) change();
  }
}
