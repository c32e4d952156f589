/** Past this, frames are dropped, as a network card drops them when its ring is full. */
const MAX_QUEUED_BYTES = 16 * 1024 * 1024;

/** Carries frames to another process: all those of one turn of the event loop in one message. */
export class FrameQueue {
  private readonly post: (frames: Uint8Array[], done: () => void) => void;
  private batch: Uint8Array[] = [];
  private queuedBytes = 0;

  constructor(post: (frames: Uint8Array[], done: () => void) => void) {
    this.post = post;
  }

  /** Copies the frame. False if there was no room for it. */
  add(frame: Uint8Array): boolean {
    if (this.queuedBytes + frame.length > MAX_QUEUED_BYTES) return false;
    this.queuedBytes += frame.length;
    if (this.batch.push(Buffer.from(frame)) === 1) setImmediate(() => this.flush());
    return true;
  }

  private flush(): void {
    const frames = this.batch;
    const bytes = frames.reduce((sum, { length }) => sum + length, 0);
    this.batch = [];
    this.post(frames, () => (this.queuedBytes -= bytes));
  }
}
