import { Clock } from "../datapath/base/clock.ts";
import { Random } from "../datapath/base/random.ts";
import { Classifier } from "../datapath/classifier/classifier.ts";
import { Rule } from "../datapath/classifier/rule.ts";
import { Conntrack } from "../datapath/conntrack/conntrack.ts";
import { ctRequest } from "../datapath/conntrack/request.ts";
import { Match } from "../datapath/openflow/match.ts";
import { CtState, newKey, Word } from "../datapath/packet/key.ts";
import { Packet } from "../datapath/packet/packet.ts";
import { setHeaderWord } from "../datapath/packet/rewrite.ts";
import { datagram } from "./cluster.ts";
import { type Figures, peakMegabytes, perSecond } from "./measure.ts";

const SHAPES = [
  [Word.ipDst],
  [Word.ipSrc],
  [Word.ipSrc, Word.ipDst],
  [Word.ipDst, Word.tpDst],
  [Word.ipSrc, Word.ipDst, Word.tpSrc, Word.tpDst],
];
const FIELDS = SHAPES[SHAPES.length - 1];
const LOOKUPS = 3_000_000;
const BUSY_FLOWS = 500;
const CONNECTIONS = 1_000_000;

function valueOf(flow: number, word: number): number {
  return word === Word.tpSrc || word === Word.tpDst ? flow & 0xffff : Math.imul(flow + 1, 0x0101_0101 + 2 * word);
}

/** Traffic is for a few flows that lie all over the table, or for any: the worst case for the CPU's caches. */
export function lookups(size: number): Figures {
  const classifier = new Classifier<Rule>();
  for (let flow = 0; flow < size; flow++) {
    const shape = flow % SHAPES.length;
    const match = SHAPES[shape].reduce((so, word) => so.withWord(word, valueOf(flow, word)), Match.all);
    classifier.insert(new Rule({ table: 0, priority: shape, match, actions: [], cookie: 0n }));
  }
  const [key, random] = [newKey(), new Random(1)];
  const nanoseconds = (pick: () => number): number =>
    1e9 /
    perSecond(LOOKUPS, () => {
      const flow = pick();
      for (const word of FIELDS) key[word] = valueOf(flow, word);
      if (classifier.lookup(key) === undefined) throw new Error(`flow ${flow} was not found`);
    });
  const busy = Array.from({ length: BUSY_FLOWS }, () => random.below(size));
  return { busy: nanoseconds(() => busy[random.below(BUSY_FLOWS)]), any: nanoseconds(() => random.below(size)) };
}

export function connections(): Figures {
  const conntrack = new Conntrack(new Clock(), new Random(1));
  const [frame, packet] = [datagram(1, 2), new Packet()];
  const track = (from: number, to: number, commit: boolean): number => {
    packet.load(frame);
    setHeaderWord(packet, Word.ipSrc, from);
    setHeaderWord(packet, Word.ipDst, to);
    setHeaderWord(packet, Word.tpSrc, packet.key[Word.tpDst]);
    conntrack.execute(packet, ctRequest({ zone: 1, commit }));
    return packet.key[Word.ctState];
  };
  const commits = perSecond(CONNECTIONS, (client) => track(client + 2, 1, true));
  let held = 0;
  for (let client = 0; client < CONNECTIONS; client++) if (track(1, client + 2, false) & CtState.rpl) held++;
  return { commits, held, megabytes: peakMegabytes() };
}
