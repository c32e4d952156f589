import { existsSync } from "node:fs";
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import { readPcap } from "../../datapath/capture/pcap.ts";
import { readPcapng } from "../../datapath/capture/pcapng.ts";
import { readCapture, type CapturedFrame } from "../../datapath/capture/reader.ts";
import { fromHex } from "../../datapath/packet/codec.ts";
import { readToEnd, withFile } from "../../topology/scenario/text-file.ts";
import { MAX_INPUT_BYTES, readInput } from "../lab/files.ts";
import { frameJson, frameLines } from "../report/frames.ts";
import { Names } from "../trace/names.ts";
import { paint } from "../trace/terminal.ts";
import type { Arguments } from "./command.ts";
import { printError, printWarning } from "./diagnostics.ts";
import { ExitStatus, wantsColor, type Io } from "./io.ts";
import { openLab } from "./scenarios.ts";

/** Output goes out in pieces, because that of a large capture would not fit in one string. */
const FRAMES_PER_WRITE = 500;
/** At least an Ethernet header, so that a file named "cafe" is not taken for a frame. */
const HEX_FRAME = /^[\da-f\s:]{28,}$/i;

interface Input {
  readonly frames: readonly CapturedFrame[];
  readonly warnings: readonly Warning[];
  readonly isDamaged: boolean;
}

export function decodeCapture(args: Arguments, io: Io): number {
  const { operands, options } = args;
  const { frames, warnings, isDamaged } = inputOf(operands);
  const scenario = options.get("scenario");
  const names = scenario === undefined ? undefined : new Names(openLab(scenario, args, io).network);
  const view = { names, start: frames.at(0)?.time ?? 0, fields: options.has("fields") };
  const isJson = options.has("json");

  if (isJson) io.stdout.write('{"frames":[');
  for (let first = 0; first < frames.length; first += FRAMES_PER_WRITE) {
    const some = frames.slice(first, first + FRAMES_PER_WRITE);
    io.stdout.write(
      isJson
        ? (first > 0 ? "," : "") + some.map((frame) => JSON.stringify(frameJson(frame, names))).join(",")
        : paint(
            some.flatMap((frame) => frameLines(frame, view)),
            { color: wantsColor(io.stdout, io) },
          ),
    );
  }
  if (isJson) io.stdout.write(`],"warnings":${JSON.stringify(warnings)}}\n`);
  for (const warning of warnings) printWarning(warning, io);
  if (!isDamaged) return ExitStatus.ok;
  printError({ message: `${operands[0]} is truncated or damaged, so only its start is shown` }, io);
  return ExitStatus.badInput;
}

function inputOf(operands: readonly string[]): Input {
  const [path, extra] = operands;
  const digits = operands.join("").replace(/^0x/i, "");
  if (HEX_FRAME.test(digits) && !existsSync(path)) {
    const frame = { number: 1, time: 0, frame: fromHex(digits.replaceAll(":", "")), missing: 0, isCooked: false };
    return { frames: [frame], warnings: [], isDamaged: false };
  }
  if (extra !== undefined) throw new InputError("decode takes one capture at a time");
  const bytes = path === "-" ? readStandardInput() : readFile(path);
  const warnings: Warning[] = [];
  try {
    const frames = readCapture(bytes, (warning) => warnings.push(warning));
    const isDamaged = warnings.length > 0 && (readPcap(bytes) ?? readPcapng(bytes))?.damage !== undefined;
    return { frames, warnings, isDamaged };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`, { hint: error.hint }) : error;
  }
}

function readStandardInput(): Uint8Array {
  const name = "standard input";
  return withFile("read", name, () => readToEnd(0, name, MAX_INPUT_BYTES));
}

function readFile(path: string): Uint8Array {
  try {
    return readInput(path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message, { hint: "Give a capture file, - for standard input, or a frame in hex." });
  }
}
