import { fork, type ChildProcess } from "node:child_process";
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { CaptureMessage } from "./capture-process.ts";
import { FrameQueue } from "./frame-queue.ts";
import type { FrameSink } from "./live-lab.ts";
import { finishOffloads } from "./offloads.ts";

const REOPEN_MILLISECONDS = 500;

interface InterfaceOptions {
  /** The script that starts ovnlab. */
  readonly program: string | undefined;
  readonly mtu: number;
  readonly warn: Warn;
  readonly print: (text: string) => void;
}

/** A network interface of this machine, reached through a child process. If the link is lost, it waits for it. */
export class RealInterface {
  readonly device: string;
  onFrame: FrameSink = () => {};
  received = 0;
  sent = 0;
  private readonly options: InterfaceOptions;
  private child: ChildProcess | undefined;
  private queue: FrameQueue | undefined;
  private retry: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(device: string, options: InterfaceOptions) {
    this.device = device;
    this.options = options;
  }

  open(): Promise<void> {
    const { program, mtu, warn } = this.options;
    if (program === undefined) throw new Error("interfaces can be attached only by the built program");
    const child = fork(program, ["attach", `--capture=${this.device}`], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      execArgv: [],
    });
    this.child = child;
    return new Promise((resolve, reject) => {
      child.on("message", (message: CaptureMessage) => {
        if (message.kind === "frames") {
          this.received += message.frames.length;
          for (const frame of message.frames) for (const piece of finishOffloads(frame, mtu)) this.onFrame(piece);
        } else if (message.kind === "ready") {
          this.queue = new FrameQueue((frames, done) => child.send(frames, done));
          resolve();
        } else if (message.kind === "warning") warn(message.problem);
        else {
          reject(new InputError(message.problem.message, message.problem));
          child.kill("SIGKILL");
        }
      });
      child.on("error", reject);
      child.on("exit", (status, signal) => {
        reject(new InputError(`cannot open ${this.device}: the capture process ended with ${signal ?? status}`));
        if (this.queue) this.lose();
      });
    });
  }

  /** Borrows the frame. */
  send(frame: Uint8Array): void {
    if (this.queue?.add(frame)) this.sent++;
  }

  close(): void {
    this.isClosed = true;
    this.queue = undefined;
    clearTimeout(this.retry);
    this.child?.kill("SIGKILL");
  }

  private lose(): void {
    this.queue = undefined;
    this.options.print(`${this.device} is down`);
    this.reopenLater();
  }

  private reopenLater(): void {
    if (this.isClosed) return;
    const reopen = (): Promise<void> =>
      this.open().then(
        () => this.options.print(`${this.device} is up again`),
        () => this.reopenLater(),
      );
    this.retry = setTimeout(reopen, REOPEN_MILLISECONDS);
  }
}
