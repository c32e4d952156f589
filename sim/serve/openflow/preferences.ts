/** What one connection has asked to hear of, and in which form. */
import type { PACKET_IN_FORMATS } from "./packets.ts";
import type { Request } from "./request.ts";
import { property, u16, u32 } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { Version } from "./wire/protocol.ts";

export type Role = "other" | "master" | "slave";

/** Each has a mask of reasons for a master or an equal, and then one for a slave. */
export const Notice = { packetIn: 0, portStatus: 2, flowRemoved: 4 } as const;

const DEFAULT_MASKS = [0x3, 0, 0x7, 0x7, 0xf, 0];
const DEFAULT_MISS_LENGTH = 128;
const FRAGMENT_FLAGS = 0x3;

export class Preferences {
  readonly isPrimary: boolean;
  role: Role = "other";
  controllerId = 0;
  packetInFormat: (typeof PACKET_IN_FORMATS)[number] = "standard";
  usesNiciraFlows = false;
  flowModsHaveTables = false;
  private missLength: number;
  private masks: number[];

  constructor(isPrimary: boolean, wantsNotices: boolean) {
    this.isPrimary = isPrimary;
    this.missLength = isPrimary ? DEFAULT_MISS_LENGTH : 0;
    this.masks = DEFAULT_MASKS.map((mask) => (wantsNotices ? mask : 0));
  }

  /** A service connection hears nothing until it sets a length for packet-ins. */
  get isListening(): boolean {
    return this.isPrimary || this.missLength > 0;
  }

  wants(notice: number, reason: number): boolean {
    return this.isListening && (this.masks[notice + Number(this.role === "slave")] & (1 << reason)) !== 0;
  }

  setConfig({ body }: Request): void {
    const [flags, missLength] = [body.u16(), body.u16()];
    if (flags & FRAGMENT_FLAGS) throw new OpenFlowError("badSwitchFlags", "fragments are always handled normally");
    this.missLength = missLength;
  }

  sendConfig(request: Request): void {
    request.reply("getConfigReply", u16(0), u16(this.missLength));
  }

  /** The newer form is a list of properties, in which a slave's mask comes first. */
  setMasks({ body, type, version }: Request): void {
    if (type === "nxSetAsync" || (type === "setAsync" && version === Version.of13)) {
      this.masks = this.masks.map(() => body.u32());
    } else for (const [index, mask] of body.items()) if (index < this.masks.length) this.masks[index ^ 1] = mask.u32();
    this.missLength ||= DEFAULT_MISS_LENGTH;
  }

  sendMasks(request: Request): void {
    const { masks } = this;
    const isList = request.version >= Version.of14;
    request.reply("getAsyncReply", isList ? masks.map((_, at) => property(at, u32(masks[at ^ 1]))) : masks.map(u32));
  }
}
