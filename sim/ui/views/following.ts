/** The keys that follow a packet, which several screens share. */
import { clamp } from "../../../datapath/base/numbers.ts";
import { ZOOMS } from "../model/journey.ts";
import { type Binding, moving, type Workspace } from "../view.ts";

const STOPS_PER_PAGE = 10;

/** Along one copy's way. */
export function stepping(workspace: Workspace): Binding[] {
  const zoom = (direction: number): void => {
    const { place } = workspace;
    place.zoom = ZOOMS[clamp(ZOOMS.indexOf(place.zoom) + direction, 0, ZOOMS.length - 1)];
  };
  const openDrop = (): void => {
    if (!workspace.place.openDrop()) workspace.say(["Nothing that matters was dropped here."]);
  };
  return [
    ...moving(
      "stop on the packet's way",
      "step",
      (count) => workspace.place.move(count),
      () => STOPS_PER_PAGE,
    ),
    {
      keys: { right: 1, l: 1, left: -1, h: -1 },
      label: "→ ← l h",
      help: "Finer or coarser stops: hops, logical stages, OpenFlow tables",
      hint: ["←→", "zoom"],
      run: zoom,
    },
    { keys: { d: 0 }, label: "d", help: "Jump to the drop", hint: ["d", "drop"], run: openDrop },
  ];
}

/** Among a step's packets and their copies. */
export function choosing(workspace: Workspace): Binding[] {
  const openReply = (): void => {
    const { place } = workspace;
    const reply = place.indexOfRole("reply");
    const wanted = reply === place.packetIndex ? place.indexOfRole("request") : reply;
    if (wanted < 0) workspace.say(["There was no reply."]);
    else place.openPacket(wanted);
  };
  const openCopy = (direction: number): void => {
    const { place } = workspace;
    const count = place.copies.length;
    if (count < 2) workspace.say(["This packet was not copied."]);
    else place.openCopy((place.copyIndex + direction + count) % count);
  };
  return [
    {
      keys: { r: 0 },
      label: "r",
      help: "Follow the reply, or the request again",
      hint: ["r", "reply"],
      run: openReply,
    },
    {
      keys: { n: 1, p: -1, N: -1 },
      label: "n p",
      help: "Next or previous packet of the step, ARP included",
      hint: ["n", "packet"],
      run: (direction) => workspace.place.openPacket(workspace.place.packetIndex + direction),
    },
    {
      keys: { c: 1, C: -1 },
      label: "c C",
      help: "Next or previous copy of a flooded frame",
      hint: ["c", "copy"],
      run: openCopy,
    },
  ];
}
