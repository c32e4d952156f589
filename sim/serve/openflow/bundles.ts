/** Changes that a client gathers, and then has made all together or not at all. */
import { MAX_HOLDINGS, MAX_MESSAGE_BYTES } from "../limits.ts";
import type { Change, Request } from "./request.ts";
import { u16, u32 } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";

/** The reply to each has the next number. */
const Command = { open: 0, close: 2, commit: 4, discard: 6 };

export interface Bundled {
  readonly message: Buffer;
  readonly change: Change;
  /** It cannot be taken back, so it waits until all the others have been made. */
  readonly isPacket: boolean;
}

interface Bundle {
  readonly members: Bundled[];
  isClosed: boolean;
}

export class Bundles {
  private readonly open = new Map<number, Bundle>();
  private bytes = 0;

  /** `commit` makes the changes, or throws. */
  control(request: Request, commit: (members: readonly Bundled[]) => void): void {
    const { body } = request;
    const [id, command, flags] = [body.u32(), body.u16(), body.u16()];
    if (!Object.values(Command).includes(command)) {
      throw new OpenFlowError("badBundleCommand", `there is no command ${command}`);
    }
    const bundle = this.open.get(id);
    if (command === Command.open) {
      if (bundle) throw new OpenFlowError("bundleExists", `bundle ${id} is already open`);
      this.start(id);
    } else if (!bundle) throw new OpenFlowError("unknownBundle", `there is no bundle ${id}`);
    else if (command === Command.close) bundle.isClosed = true;
    else {
      this.open.delete(id);
      for (const { message } of bundle.members) this.bytes -= message.length;
      if (command === Command.commit) commit(bundle.members);
    }
    request.reply("bundleControl", u32(id), u16(command + 1), u16(flags));
  }

  add(id: number, member: Bundled): void {
    const bundle = this.open.get(id) ?? this.start(id);
    if (bundle.isClosed) throw new OpenFlowError("bundleClosed", `bundle ${id} is closed`);
    if (this.bytes + member.message.length > MAX_MESSAGE_BYTES) {
      throw new OpenFlowError("bundleFull", `a client's bundles may hold ${MAX_MESSAGE_BYTES >> 20} MiB`);
    }
    this.bytes += member.message.length;
    bundle.members.push(member);
  }

  private start(id: number): Bundle {
    if (this.open.size >= MAX_HOLDINGS) throw new OpenFlowError("tooManyBundles", "too many bundles are open");
    const bundle = { members: [], isClosed: false };
    this.open.set(id, bundle);
    return bundle;
  }
}
