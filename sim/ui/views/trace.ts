/** The main screen. Panes that a small terminal has no room for are screens of their own as well. */
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import { detailAt, sourceAt } from "../explain/details.ts";
import { resultLines } from "../explain/results.ts";
import { packetLines } from "../explain/fields.ts";
import { legLine, momentLine } from "../explain/labels.ts";
import { isIdle, isLookup, type Stop, ZOOMS } from "../model/journey.ts";
import type { Place } from "../model/place.ts";
import type { SourceLine } from "../model/sources.ts";
import { type Area, type Canvas, splitLeft, splitTop } from "../screen/canvas.ts";
import { drawFrame, ListPane, TextPane } from "../screen/panes.ts";
import { type Binding, PACKET_COLUMNS, scrolling, type View, WIDE, type Workspace } from "../view.ts";
import type { FileView } from "./file.ts";
import { choosing, stepping } from "./following.ts";
import type { MapView } from "./map.ts";
import { NO_STEPS, type StepsView } from "./steps.ts";
import { WhyNotView } from "./why-not.ts";

/** From this height on there is room for the steps and a larger map. */
const TALL = 30;
const SOURCE_ROWS = 9;

interface Panes {
  readonly steps: StepsView;
  readonly map: MapView;
  readonly file: FileView;
}

export class TraceView implements View {
  readonly name = "Trace";
  readonly bindings: Binding[];
  private readonly workspace: Workspace;
  private readonly panes: Panes;
  private readonly path = new ListPane();
  private readonly flow = new TextPane();
  private readonly packet = new TextPane();
  private side: "flow" | "packet" = "flow";

  constructor(workspace: Workspace, panes: Panes) {
    this.workspace = workspace;
    this.panes = panes;
    const whyNot = (): void => {
      const { moment, zoom } = workspace.place;
      const isAtTable = moment !== undefined && isLookup(moment.what) && zoom !== "hop";
      if (moment) workspace.cover(new WhyNotView(workspace, isAtTable ? "flows" : "ACLs"));
      else workspace.say(["There is no packet to ask about."]);
    };
    this.bindings = [
      ...stepping(workspace),
      { keys: { w: 0 }, label: "w", help: "Why not another flow of this table?", hint: ["w", "why not"], run: whyNot },
      {
        keys: { a: 0 },
        label: "a",
        help: "Why not an ACL of your choice?",
        run: () => workspace.cover(new WhyNotView(workspace, "ACLs")),
      },
      ...choosing(workspace),
      {
        keys: { tab: 0, "S-tab": 0 },
        label: "tab",
        help: "The flow, or the packet's headers, registers and bytes",
        run: () => (this.side = this.side === "flow" ? "packet" : "flow"),
      },
      ...scrolling(() => this[this.side]),
      panes.map.toggle,
      {
        keys: { i: 0 },
        label: "i",
        help: "Show or hide idle stages, which let the packet pass untouched",
        run: () => (workspace.place.showsIdle = !workspace.place.showsIdle),
      },
    ];
  }

  source(): SourceLine | undefined {
    return sourceAt(this.workspace.place);
  }

  draw(canvas: Canvas, area: Area): void {
    const { steps, map, file } = this.panes;
    const isTall = area.height >= TALL;
    const [top, bottom] = splitTop(area, isTall ? Math.floor(area.height * 0.3) : area.height >= 16 ? 5 : 0);
    const columns = clamp(area.width * 0.3, Math.min(32, area.width * 0.4), 52);
    const [stepsArea, mapArea] = splitLeft(top, isTall && area.width >= WIDE ? columns : 0);
    const [pathArea, rest] = splitLeft(bottom, columns);
    const [middle, packetArea] = splitLeft(rest, rest.width - (area.width >= WIDE ? PACKET_COLUMNS : 0));
    const [flowArea, fileArea] = splitTop(middle, middle.height - (area.height >= TALL + 10 ? SOURCE_ROWS : 0));
    const { place, sources } = this.workspace;
    const { stop, result } = place;
    if (stepsArea.width > 0) steps.drawPane(canvas, stepsArea, "plain");
    if (mapArea.height > 0) map.drawPane(canvas, mapArea);
    if (!stop) {
      const lines = result ? resultLines(result, sources) : [NO_STEPS];
      return this.flow.draw(canvas, drawFrame(canvas, bottom, [["strong", "Result"]]), lines, result);
    }
    this.drawPath(canvas, pathArea, place);
    this.drawDetails(canvas, flowArea, packetArea, stop, fileArea.height === 0);
    if (fileArea.height > 0) file.drawPane(canvas, fileArea, sourceAt(place));
  }

  private drawPath(canvas: Canvas, area: Area, place: Place): void {
    const { moments, zoom, stop: current, dropIndex = -1 } = place;
    const rows = place.stops.flatMap((stop, index, stops): { stop: Stop; isHeading: boolean }[] => {
      const { leg } = moments[stop.first];
      const isEntering = zoom !== "hop" && leg && leg !== moments[stops[index - 1].first].leg;
      return [...(isEntering ? [{ stop, isHeading: true }] : []), { stop, isHeading: false }];
    });
    const line = (index: number): Line => {
      const { stop, isHeading } = rows[index];
      const moment = moments[stop.first];
      if (isHeading && moment.leg) return legLine(moment.leg);
      return momentLine(moment, zoom, stop.first <= dropIndex && dropIndex <= stop.last);
    };
    const tabs = ZOOMS.map((label) => ({ label, isActive: label === zoom, choose: () => (place.zoom = label) }));
    const idle = zoom === "stage" ? moments.filter(({ what }) => isIdle(what)).length : 0;
    const note: Line = [
      ["stage", "i"],
      ["faint", ` ${place.showsIdle ? "hides" : "shows"} ${idle} idle stages`],
    ];
    this.path.draw(canvas, drawFrame(canvas, area, [["strong", "Path"]], { tabs, note: idle > 1 ? note : undefined }), {
      length: rows.length,
      selected: rows.findIndex(({ stop, isHeading }) => !isHeading && stop.first === current?.first),
      line,
      choose: (index) => (place.momentIndex = rows[index].stop.first),
      move: (direction) => place.move(direction),
    });
  }

  private drawDetails(canvas: Canvas, flowArea: Area, packetArea: Area, stop: Stop, quotes: boolean): void {
    const { place, sources } = this.workspace;

    const subject = place.moments[stop.first];
    const isShared = packetArea.width === 0;
    const options = { width: flowArea.width - 4, withChanges: isShared, sources: quotes ? sources : undefined };
    const { title, lines } = detailAt(place, stop, options);
    const more = (side: typeof this.side): string => (side === this.side ? "space" : "tab space");
    const drawPacket = (inside: Area): void =>
      this.packet.draw(canvas, inside, packetLines(place, stop, inside.width), subject, more("packet"));
    if (!isShared) drawPacket(drawFrame(canvas, packetArea, [["strong", "Packet"]]));
    const other = this.side === "flow" ? "packet" : "flow";
    const note: Line | undefined = isShared
      ? [
          ["stage", "tab"],
          ["faint", ` ${other}`],
        ]
      : undefined;
    const inside = drawFrame(canvas, flowArea, title, { note });
    if (isShared)
      canvas.onClick({ x: inside.x, y: inside.y + inside.height, width: 10, height: 1 }, () => (this.side = other));
    if (isShared && this.side === "packet") drawPacket(inside);
    else this.flow.draw(canvas, inside, lines, subject, more("flow"));
  }
}
