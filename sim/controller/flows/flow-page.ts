import { isDoubtful } from "../../lflow/doubts.ts";
import type { Guard } from "../../lflow/guard.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { addressRequiredBy } from "./address-index.ts";

/** Flows that each require a certain value in the same bits of the key. */
interface Drawer {
  readonly word: number;
  readonly mask: number;
  readonly byValue: Map<number, FlowPage>;
}

/** Fewer flows are cheaper to look through than to sort, and leave the flow cache its wildcards. */
const FEWEST_FOR_DRAWERS = 12;
const NO_DRAWERS: readonly Drawer[] = [];

function byPriority(a: LogicalFlow, b: LogicalFlow): number {
  return b.priority - a.priority;
}

/** Logical flows of one stage that packets may need together. Every chassis reads the same pages. */
export class FlowPage {
  /** In the order in which they were written. */
  readonly flows: LogicalFlow[];
  /** Once the page is arranged: the flows that are in no drawer, highest priority first, and their guards so far. */
  loose: readonly LogicalFlow[] | undefined = undefined;
  readonly guards: (Guard | undefined)[] = [];
  /** Those of them that are compiled as soon as a packet comes to the page, for the sake of their warnings. */
  doubtful: readonly LogicalFlow[] | undefined = undefined;
  drawers: readonly Drawer[] = NO_DRAWERS;
  private readonly isInDrawer: boolean;

  constructor(flows: LogicalFlow[], isInDrawer: boolean = false) {
    this.flows = flows;
    this.isInDrawer = isInDrawer;
  }

  /** No flow may be added afterwards. */
  arrange(): readonly LogicalFlow[] {
    const { flows } = this;
    const loose = this.isInDrawer || flows.length < FEWEST_FOR_DRAWERS ? flows : this.fillDrawers();
    const doubtful = loose.filter(isDoubtful);
    if (doubtful.length > 0) this.doubtful = doubtful;
    return (this.loose = loose.length > 1 ? loose.toSorted(byPriority) : loose);
  }

  /** Returns the flows that fit in none. */
  private fillDrawers(): LogicalFlow[] {
    const drawers: Drawer[] = [];
    this.drawers = drawers;
    return this.flows.filter((flow) => {
      const hint = addressRequiredBy(flow);
      if (!hint) return true;
      const { word, mask, values } = hint;
      let drawer = drawers.find((each) => each.word === word && each.mask === mask);
      if (!drawer) drawers.push((drawer = { word, mask, byValue: new Map() }));
      for (const value of values) {
        if (!drawer.byValue.get(value)?.flows.push(flow)) drawer.byValue.set(value, new FlowPage([flow], true));
      }
      return false;
    });
  }
}
