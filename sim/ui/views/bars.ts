/** The rows above and below every screen. */
import { counted, type Line } from "../../trace/terminal.ts";
import { entryLine } from "../explain/labels.ts";
import type { Place } from "../model/place.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { drawTabs, type Tab, tabsWidth } from "../screen/panes.ts";
import { joined, widthOf } from "../screen/text.ts";
import type { Binding } from "../view.ts";

export function drawTitle(canvas: Canvas, area: Area, title: string, tabs: readonly Tab[] = []): void {
  const width = area.width - tabsWidth(tabs) - 1;
  canvas.write({ ...area, width: width - 1 }, 0, [
    ["stage", " ovnlab  "],
    ["strong", title],
  ]);
  drawTabs(canvas, Math.max(0, width), area.y, tabs);
}

/** Which step, packet and copy. */
export function drawStatus(canvas: Canvas, area: Area, place: Place): void {
  const { session, entry, packets, packetIndex, copies, copyIndex } = place;
  const { warnings } = session;
  const counts: Line[] = [
    ...(warnings.length > 0 ? [[["changed", counted(warnings.length, "warning")]] satisfies Line] : []),
    ...(packets.length > 1 ? [[`packet ${packetIndex + 1}/${packets.length}`]] : []),
    ...(copies.length > 1 ? [[`copy ${copyIndex + 1}/${copies.length}`]] : []),
    ...(entry >= 0 ? [[`step ${entry + 1}/${session.entries.length}`]] : []),
  ];
  const right = joined(counts, ["faint", " · "]);
  const width = area.width - widthOf(right) - 2;
  canvas.write({ ...area, width: width - 2 }, 0, [" ", ...(entry < 0 ? [] : entryLine(session.entries[entry]))]);
  canvas.put(width, area.y, right, area);
}

/** As many of `optional` as fit on the left, and all of `always` on the right. */
export function drawHints(canvas: Canvas, area: Area, optional: readonly Binding[], always: readonly Binding[]): void {
  const lineOf = ({ hint }: Binding): Line =>
    hint
      ? [
          ["stage", ` ${hint[0]}`],
          ["faint", ` ${hint[1]} `],
        ]
      : [];
  const draw = (bindings: readonly Binding[], x: number, limit: number): void => {
    for (const binding of bindings) {
      const width = widthOf(lineOf(binding));
      if (x + width > limit) return;
      canvas.put(x, area.y, lineOf(binding), area);
      canvas.onClick({ ...area, x, width }, () => binding.run(Object.values(binding.keys)[0]));
      x += width;
    }
  };
  const right = area.width - widthOf(always.flatMap(lineOf));
  draw(optional, 0, right);
  draw(always, right, area.width);
}
