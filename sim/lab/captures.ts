import type { Warn } from "../../datapath/base/errors.ts";
import { writePcap } from "../../datapath/capture/pcap-writer.ts";
import type { Network } from "../network/network.ts";

/** The most frame data that one lab keeps for its captures. */
const MAX_CAPTURE_BYTES: number = 256 * 1024 * 1024;

const LONGEST_STEM = 120;
const UNDERLAY = "underlay";
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

interface TimedFrame {
  readonly time: number;
  readonly frame: Uint8Array;
}

/** What tcpdump would have seen on each endpoint, in both directions, and on the underlay. */
export class Captures {
  private readonly network: Network;
  private readonly warn: Warn;
  private readonly underlay: TimedFrame[] = [];
  private readonly endpoints = new Map<string, TimedFrame[]>();
  /** Of links, and of what NetFlow, sFlow and IPFIX export. */
  private readonly others = new Map<string, TimedFrame[]>();
  private bytes = 0;

  constructor(network: Network, warn: Warn) {
    this.network = network;
    this.warn = warn;
    network.onUnderlay = (frame) => this.keep(this.underlay, frame);
    network.onExport = (frame) => this.keepUnder(this.others, "collectors", frame);
    network.links.tap = (link, frame) => this.keepUnder(this.others, `link-${link}`, frame);
  }

  record(endpoint: string, frame: Uint8Array): void {
    this.keepUnder(this.endpoints, endpoint, frame);
  }

  /** For a frame that crosses a real underlay instead of the lab's. */
  recordUnderlay(frame: Uint8Array): void {
    this.keep(this.underlay, frame);
  }

  /** The contents of each pcap file, by its name. */
  files(): Map<string, Uint8Array> {
    const files = new Map([[`${UNDERLAY}.pcap`, writePcap(this.underlay)]]);
    const taken = new Set([UNDERLAY]);
    for (const name of new Set([...this.network.endpoints.keys(), ...this.endpoints.keys()])) {
      files.set(`${uniqueStem(name, taken)}.pcap`, writePcap(this.endpoints.get(name) ?? []));
    }
    for (const [name, frames] of this.others) files.set(`${uniqueStem(name, taken)}.pcap`, writePcap(frames));
    return files;
  }

  private keepUnder(files: Map<string, TimedFrame[]>, name: string, frame: Uint8Array): void {
    let frames = files.get(name);
    if (!frames) files.set(name, (frames = []));
    this.keep(frames, frame);
  }

  private keep(frames: TimedFrame[], frame: Uint8Array): void {
    if (this.bytes > MAX_CAPTURE_BYTES) return;
    this.bytes += frame.length;
    if (this.bytes <= MAX_CAPTURE_BYTES) frames.push({ time: this.network.clock.now, frame: new Uint8Array(frame) });
    else this.warn({ message: `the captures end early, at their limit of ${MAX_CAPTURE_BYTES >> 20} MiB` });
  }
}

/** A name that is one ordinary file on any system, even one that ignores case. It adds it to `taken`. */
export function uniqueStem(name: string, taken: Set<string>): string {
  const escaped = name.replace(/^[.-]|[^\w.-]/gu, (character) =>
    Buffer.from(character).toString("hex").replace(/../g, "%$&"),
  );
  const base = (WINDOWS_DEVICE.test(escaped) ? `_${escaped}` : escaped).slice(0, LONGEST_STEM) || "_";
  let stem = base;
  for (let number = 2; taken.has(stem.toLowerCase()); number++) stem = `${base}~${number}`;
  taken.add(stem.toLowerCase());
  return stem;
}
