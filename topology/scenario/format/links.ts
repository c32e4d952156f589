/** Cables, and the steps that cut and mend them. */

import { InputError } from "../../../datapath/base/errors.ts";
import { list, optional, record, refine, required, scalar, several, shortOrMap } from "../shape.ts";
import { boolean, duration, mtu, placedReference, placedText } from "./values.ts";

const DEFAULT_MTU = 1500;
/** In milliseconds. */
const LONGEST_DELAY = 60_000;
const PERCENTAGE = /^(\d+(?:\.\d+)?) ?%$/;

const ends = refine(list(placedText), (names) => {
  if (names.length === 2) return names;
  throw new InputError("a link has two ends", { hint: "For example: [hv1/eth0, tor/p1]." });
});

const delay = refine(duration, (milliseconds) => {
  if (milliseconds <= LONGEST_DELAY) return milliseconds;
  throw new InputError(`a link's delay is at most ${LONGEST_DELAY / 1000}s`);
});

const loss = scalar(
  "a percentage such as 0.5%",
  (written) => {
    const percent = Number(PERCENTAGE.exec(written)?.[1]);
    return percent <= 100 ? percent / 100 : undefined;
  },
  { schema: { type: "string", pattern: PERCENTAGE.source } },
);

const details = record("a link", {
  ends: required(ends, "Its two ends. Each is CHASSIS/PORT, a host or a provider network."),
  mtu: optional(mtu, "The largest payload that it carries.", DEFAULT_MTU),
  delay: optional(delay, "How long a frame takes to cross it.", 0),
  loss: optional(loss, "The share of frames that it loses, as the seed decides.", 0),
});

export const link = refine(shortOrMap(ends, details), (value) =>
  "ends" in value ? value : { ends: value, mtu: DEFAULT_MTU, delay: 0, loss: 0 },
);

export const linkNames = several(placedReference("link"));

const cutDetails = record("a cut", {
  link: required(linkNames, "The links to cut."),
  silently: optional(boolean, "Both ends keep their carrier, so only a protocol can notice.", false),
});

export const cut = refine(shortOrMap(linkNames, cutDetails), (value) =>
  "link" in value ? { links: value.link, silently: value.silently } : { links: value, silently: false },
);
