import { NICIRA, ONF, Version } from "./protocol.ts";

/** A type and a code, and the vendor if they are a vendor's. */
type Numbers = readonly [type: number, code: number, vendor?: number];

const BUNDLE_FAILED = 17;
/** Before OpenFlow 1.4, the ONF's extension numbers a bundle's errors from here. */
const FIRST_ONF_BUNDLE_ERROR = 2300;

/** Each error's numbers from OpenFlow 1.3 on, then those in 1.0 where they differ. */
// prettier-ignore
const ERRORS = {
  incompatible:     [[0, 0]],
  badVersion:       [[1, 0]],
  badType:          [[1, 1]],
  badMultipart:     [[1, 2]],
  badVendor:        [[1, 3]],
  badSubtype:       [[1, 4]],
  notPermitted:     [[1, 5]],
  badLength:        [[1, 6]],
  unknownBuffer:    [[1, 8]],
  badTable:         [[1, 9], [1, 512, NICIRA]],
  isSecondary:      [[1, 10], [1, 5]],
  badPort:          [[1, 11], [1, 514, NICIRA]],
  badPacket:        [[1, 12], [1, 6]],
  badAction:        [[2, 0]],
  badActionLength:  [[2, 1]],
  badActionVendor:  [[2, 2]],
  badOutPort:       [[2, 4]],
  badArgument:      [[2, 5]],
  badOutGroup:      [[2, 9], [2, 9, NICIRA]],
  inconsistent:     [[2, 10], [1, 522, NICIRA]],
  badInstruction:   [[3, 0]],
  badMatchType:     [[4, 0]],
  badField:         [[4, 6], [0, 263, NICIRA]],
  badValue:         [[4, 7], [1, 258, NICIRA]],
  badPrerequisite:  [[4, 9], [1, 260, NICIRA]],
  tableFull:        [[5, 1], [3, 0]],
  overlap:          [[5, 3], [3, 1]],
  badFlowCommand:   [[5, 6], [3, 4]],
  groupExists:      [[6, 0], [6, 0, NICIRA]],
  invalidGroup:     [[6, 1], [6, 1, NICIRA]],
  unknownGroup:     [[6, 8], [6, 8, NICIRA]],
  badGroupCommand:  [[6, 11], [6, 11, NICIRA]],
  unknownBucket:    [[6, 15], [6, 15, NICIRA]],
  bucketExists:     [[6, 16], [6, 16, NICIRA]],
  badModifiedPort:  [[7, 0], [4, 0]],
  badPortConfig:    [[7, 2], [1, 5]],
  badSwitchFlags:   [[10, 0], [1, 5]],
  staleRole:        [[11, 0]],
  badRole:          [[11, 2], [1, 513, NICIRA]],
  meterExists:      [[12, 1]],
  invalidMeter:     [[12, 2]],
  unknownMeter:     [[12, 3]],
  badMeterCommand:  [[12, 4]],
  badBand:          [[12, 8]],
  unknownBundle:    [[BUNDLE_FAILED, 2]],
  bundleExists:     [[BUNDLE_FAILED, 3]],
  bundleClosed:     [[BUNDLE_FAILED, 4]],
  tooManyBundles:   [[BUNDLE_FAILED, 5]],
  badBundleCommand: [[BUNDLE_FAILED, 6]],
  cannotBundle:     [[BUNDLE_FAILED, 10]],
  bundleFull:       [[BUNDLE_FAILED, 12]],
  bundleFailed:     [[BUNDLE_FAILED, 13]],
  badTlvCommand:    [[16, 0, NICIRA], [1, 527, NICIRA]],
  alreadyMapped:    [[20, 0, NICIRA], [1, 531, NICIRA]],
  mappingInUse:     [[38, 0, NICIRA], [1, 537, NICIRA]],
} as const satisfies Record<string, readonly Numbers[]>;

export type ErrorKind = keyof typeof ERRORS;

/** A request is refused. The client gets only numbers, so the message is for the server's user. */
export class OpenFlowError extends Error {
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }

  numbers(version: number): Numbers {
    const [current, old = current]: readonly Numbers[] = ERRORS[this.kind];
    if (version === Version.of13 && current[0] === BUNDLE_FAILED) return [FIRST_ONF_BUNDLE_ERROR + current[1], 0, ONF];
    return version === Version.of10 ? old : current;
  }
}
