import { constants } from "node:buffer";
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { projectPath } from "../support/lab.ts";

/** The file and the constant behind each row. They are read from the source, since few are exported. */
const CONSTANTS = {
  "A scenario file": "topology/scenario/text-file.ts MAX_FILE_BYTES",
  "Lines in a text file": "topology/scenario/text-file.ts MAX_LINES",
  "Keys and values": "topology/scenario/yaml/node.ts MAX_VALUES",
  "Tokens, in YAML with anchors, tags, tabs or folded text": "topology/scenario/yaml/full-reader.ts MAX_TOKENS",
  "Values that aliases repeat": "topology/scenario/yaml/full-reader.ts MAX_ALIASED_VALUES",
  "Levels of YAML": "topology/scenario/yaml/node.ts MAX_NESTING",
  "Days in a duration": "topology/scenario/format/values.ts MAX_DURATION_DAYS",
  "A link's `delay`": "topology/scenario/format/links.ts LONGEST_DELAY",
  "Bytes in a conversation's `size`": "topology/scenario/format/steps.ts MAX_PAYLOAD",
  "A replay's `repeat`": "topology/scenario/format/steps.ts MAX_REPEAT",
  "Frames in one replay, with its repeats": "sim/lab/steps/replay.ts MAX_REPLAYED_FRAMES",
  "A capture file": "sim/lab/files.ts MAX_INPUT_BYTES",
  "Packets in a capture": "datapath/capture/format.ts MAX_CAPTURED_PACKETS",
  "A file of flows": "topology/scenario/text-file.ts MAX_TEXT_BYTES",
  "A database file, packed or not": "topology/ovsdb/files/bytes.ts MAX_DATABASE_BYTES",
  "Characters in a command line": "topology/ctl/script.ts MAX_LINE_LENGTH",
  "Integers in a range such as `1-100`": "topology/ctl/generic/parse-value.ts MAX_RANGE_SIZE",
  "Characters in a match or a list of actions": "sim/lflow/syntax/lexer.ts MAX_TEXT_LENGTH",
  "Levels of parentheses in a match": "sim/lflow/match/parse.ts MAX_MATCH_DEPTH",
  "Levels of braces in actions": "sim/lflow/actions/parse.ts MAX_ACTION_DEPTH",
  "OpenFlow flows from one match": "sim/lflow/match/limits.ts MAX_MATCH_FLOWS",
  "Characters in an OpenFlow flow": "datapath/openflow/syntax.ts MAX_FLOW_LENGTH",
  "Levels of parentheses in an OpenFlow flow": "datapath/openflow/syntax.ts MAX_NESTING",
  "Timers that fire in one wait": "datapath/base/clock.ts MAX_TIMERS_PER_ADVANCE",
  "Events at one instant": "datapath/base/clock.ts MAX_TASKS_PER_INSTANT",
  "Turns that the daemons take over one change": "sim/network/network.ts MAX_ROUNDS",
  "Cables and tunnels that a frame and its copies cross": "sim/network/cables.ts MAX_CROSSINGS",
  "Further crossings, for each cable end in the lab": "sim/network/cables.ts MAX_CROSSINGS_PER_END",
  "Crossings in place of the first figure, once a step has met a loop": "sim/network/cables.ts CROSSINGS_IN_A_STORM",
  "Trips to a controller, each caused by the last one's answer": "sim/controller/packet-ins.ts MAX_LINKS",
  "Resubmits in one pass, as in Open vSwitch": "datapath/bridge/limits.ts MAX_RESUBMITS",
  "Levels of resubmits, groups and patch ports, likewise": "datapath/bridge/limits.ts MAX_DEPTH",
  "Bytes on the stack, likewise": "datapath/bridge/limits.ts MAX_STACK_BYTES",
  "Passes within each other on one switch": "datapath/bridge/limits.ts MAX_NESTING",
  "Lookups and buckets over all passes on one switch": "datapath/bridge/limits.ts MAX_WORK",
  "Connections on one switch": "datapath/conntrack/table.ts MAX_CONNECTIONS",
  "Packets that wait for fragments": "datapath/packet/assembly.ts MAX_PENDING_MESSAGES",
  "Next hops that a chassis is resolving, as in OVN": "sim/controller/pinctrl/held-packets.ts MAX_HELD_NEXT_HOPS",
  "Packets held for each of them, likewise": "sim/controller/pinctrl/held-packets.ts MAX_HELD_PACKETS",
  "Mirrors on a bridge": "datapath/bridge/mirrors.ts MAX_MIRRORS",
  "Frames in a QoS queue": "datapath/qos/shaper.ts QUEUE_LENGTH",
  "Frames on a link with a delay": "sim/network/links.ts MOST_HELD",
  "Time that a step waits for such frames": "sim/network/cables.ts LONGEST_DRAIN",
  "Frames kept for `--pcap`": "sim/lab/captures.ts MAX_CAPTURE_BYTES",
  "Frames that wait at a real interface": "sim/live/frame-queue.ts MAX_QUEUED_BYTES",
  "Datagrams that wait at a real tunnel": "sim/live/tunnel-sockets.ts MAX_QUEUED",
  "Conversations in one `reach` question": "sim/analysis/reach/prober.ts MAX_CONVERSATIONS",
  "Nodes in the sets of packets that `lint` compares": "sim/analysis/sets/packet-sets.ts MAX_NODES",
  "Frames that `verify` sends": "sim/verify/script.ts MAX_VERIFIED_FRAMES",
  "Boxes in an SVG picture": "sim/pictures/graph/dot.ts MAX_DRAWN_NODES",
  "Tunnels within each other that `decode` opens": "datapath/packet/describe.ts MAX_TUNNEL_DEPTH",
  "A JSON message, or one client's open bundles": "sim/serve/limits.ts MAX_MESSAGE_BYTES",
  "Levels of JSON": "sim/serve/limits.ts MAX_JSON_NESTING",
  "Output that waits for one client": "sim/serve/limits.ts MAX_BACKLOG_BYTES",
  "Monitors, locks, waiting transactions or bundles of one client": "sim/serve/limits.ts MAX_HOLDINGS",
  "Values that one transaction tests, returns or changes": "sim/serve/limits.ts MAX_CELLS_PER_TRANSACTION",
  "Clients on one socket": "sim/serve/limits.ts MAX_CLIENTS_PER_SOCKET",
  "Levels of OpenFlow actions in a message": "sim/serve/openflow/wire/read-actions.ts MAX_NESTING",
};
const UNITS = { MiB: 2 ** 20, GiB: 2 ** 30, s: 1000 };

const read = (path: string) => readFileSync(projectPath(path), "utf8");

function valueOf(place: string): number {
  const [file, name] = place.split(" ");
  return runInNewContext(new RegExp(`const ${name}(?:: number)? = (.*);`).exec(read(file))?.[1] ?? "NaN");
}

test("docs/limits.md gives the limits that the code has", () => {
  const rows = read("docs/limits.md").matchAll(/^\| (.*?) +\| (\d[\d,]*) ?(\w*) *\|$/gm);
  const stated = Array.from(rows, ([, what, digits, unit]) => [
    what,
    Number(digits.replaceAll(",", "")) * (UNITS[unit] ?? 1),
  ]);
  expect(Object.fromEntries(stated)).toEqual({
    ...Object.fromEntries(Object.entries(CONSTANTS).map(([what, place]) => [what, valueOf(place)])),
    "A record in a database file": (constants.MAX_STRING_LENGTH >> 20) * UNITS.MiB,
  });
});
