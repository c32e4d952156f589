/**
 * The child process that holds one interface open. The cap package aborts its process when a link goes down, and reads
 * only while its event loop is free, so it is kept apart from the lab.
 */

import type { EventEmitter } from "node:events";
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { FrameQueue } from "./frame-queue.ts";
import { loadOptional, PRIVILEGE_HINT } from "./optional-package.ts";

const KERNEL_BUFFER_BYTES = 64 * 1024 * 1024;
const LARGEST_FRAME = 65_535;

export type CaptureMessage =
  | { readonly kind: "ready" }
  | { readonly kind: "frames"; readonly frames: readonly Uint8Array[] }
  | { readonly kind: "warning" | "refused"; readonly problem: Warning };

interface Capture extends EventEmitter {
  /** Returns the link type. */
  open(device: string, filter: string, kernelBuffer: number, into: Buffer): string;
  send(frame: Uint8Array): void;
  /** On Windows only. */
  setMinBytes?(count: number): void;
}

interface CapPackage {
  readonly Cap: new () => Capture;
  deviceList(): { readonly name: string }[];
}

/** Never returns: the parent kills it, or it follows the parent out. */
export function serveInterface(device: string): Promise<never> {
  if (!process.send) throw new InputError("--capture is for ovnlab's own use", { hint: 'Did you mean "--pcap"?' });
  const tell = (message: CaptureMessage, done = (): void => {}): void => void process.send?.(message, done);
  // An ordinary exit would run cap's destructors, which can abort.
  process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
  // Ctrl-C reaches the whole process group, and it is the parent's to act on.
  process.on("SIGINT", () => {});
  try {
    const buffer = Buffer.alloc(LARGEST_FRAME);
    const opened = open(device, buffer);
    const queue = new FrameQueue((frames, done) => tell({ kind: "frames", frames }, done));
    opened.on("packet", (length: number) => queue.add(buffer.subarray(0, length)));
    process.on("message", (frames: Uint8Array[]) => {
      for (const problem of frames.flatMap((frame) => send(opened, device, frame) ?? []))
        tell({ kind: "warning", problem });
    });
    tell({ kind: "ready" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell({ kind: "refused", problem: { message: error.message, hint: error.hint } });
  }
  return new Promise(() => {});
}

/** Kept for good, because cap crashes if one that failed to open is collected. */
let capture: Capture | undefined;

function open(device: string, buffer: Buffer): Capture {
  const needs = "a C++ compiler and libpcap's headers (libpcap-dev on Debian, Npcap on Windows)";
  const cap = loadOptional("cap", "attaching an interface", needs, () => require("cap") as CapPackage);
  const fault = (cause: string, hint?: string): InputError =>
    new InputError(`cannot open ${device}: ${cause}`, { hint });
  let linkType: string;
  try {
    capture = new cap.Cap();
    // What this machine itself sends out of the interface is not meant for the lab.
    linkType = capture.open(device, process.platform === "linux" ? "inbound" : "", KERNEL_BUFFER_BYTES, buffer);
  } catch (error) {
    const { message } = error as Error;
    if (/permi/i.test(message)) throw fault("permission is denied", PRIVILEGE_HINT);
    const names = cap.deviceList().map(({ name }) => name);
    if (!names.includes(device)) {
      throw fault("there is no such interface", didYouMean(device, names) ?? `The interfaces are ${names.join(", ")}.`);
    }
    throw fault(message || "it is not up", `Check that it is up: ip link set ${device} up`);
  }
  if (linkType !== "ETHERNET") throw fault("it is not an Ethernet interface");
  capture.setMinBytes?.(0);
  return capture;
}

function send(to: Capture, device: string, frame: Uint8Array): Warning | undefined {
  try {
    to.send(frame);
    return undefined;
  } catch (error) {
    const { message } = error as Error;
    const hint = /too long/i.test(message) ? "Give --mtu the interface's MTU." : undefined;
    return { message: `${device} did not take a frame: ${message}`, hint };
  }
}
