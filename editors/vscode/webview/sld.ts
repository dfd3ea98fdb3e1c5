// An SLD tree, to be stepped through in the order of a depth-first run.
import type { SldNode } from "../src/protocol";
import { type Child, button, element, labelled, runButton, section } from "./dom";
import { markStep, reveal, run } from "./host";
import { type Row, drawRow, link } from "./sld-row";

/** How far below the top of a row its joint is, in pixels. */
const JOINT_Y = 13;

export class SldTree {
  readonly root: HTMLElement;
  readonly viewport = labelled(element("div", "tree sld"), "SLD tree");
  private readonly rows: Row[];
  private readonly drawn = new Map<Row, HTMLElement>();
  private readonly tie = element("div", "tie");
  private readonly position = element("span", "position");
  /** By key, which stays the same when the tree is drawn further. */
  private readonly folded: Set<string>;
  private current: Row | undefined;

  /** `earlier` is the same tree, before a node was unfolded. */
  constructor(nodes: SldNode[], earlier: SldTree | undefined) {
    this.rows = link(nodes);
    this.folded = earlier?.folded ?? new Set();
    const tools = [
      labelled(
        button("step", "‹", () => this.step(-1)),
        "Step back ([)",
      ),
      this.position,
      labelled(
        button("step", "›", () => this.step(1)),
        "Step forward (])",
      ),
    ];
    this.root = section("SLD tree", tools, this.viewport);
    this.position.ariaLive = "polite";
    this.viewport.title = "";
    this.viewport.role = "tree";
    this.viewport.tabIndex = 0;
    this.viewport.addEventListener("keydown", (event) => this.onKey(event));
    new ResizeObserver(() => this.drawTie()).observe(this.viewport);
    this.draw();
    const resumed = this.rows.find(({ node }) => node.key === earlier?.current?.node.key);
    if (resumed) {
      requestAnimationFrame(() => this.select(resumed));
    }
  }

  /** Past the last node, draws the tree further if it can. */
  step(by: number): void {
    const next = this.rows[Math.max(0, (this.current?.index ?? -1) + by)];
    if (next) {
      this.select(next);
    } else if (this.current?.node.unfold) {
      run(this.current.node.unfold);
    }
  }

  private draw(): void {
    this.drawn.clear();
    for (const row of this.rows) {
      if (!row.parent || (this.drawn.has(row.parent) && !this.folded.has(row.parent.node.key))) {
        const drawn = drawRow(row, this.folded.has(row.node.key), this.tools(row));
        drawn.addEventListener("click", (event) => this.onClick(row, event));
        this.drawn.set(row, drawn);
      }
    }
    this.viewport.replaceChildren(...this.drawn.values(), this.tie);
    this.showCurrent();
  }

  private tools(row: Row): Child[] {
    const { ancestor, unfold } = row.node;
    const repeated = this.rows[ancestor ?? -1];
    const badge = element("span", "badge", String(repeated?.label));
    return [
      repeated &&
        labelled(
          button("", badge, () => this.select(repeated)),
          "Go to the goal that it repeats",
        ),
      unfold &&
        runButton("link", "unfold", () => {
          this.current = row;
          run(unfold);
        }),
    ];
  }

  private showCurrent(): void {
    const at = this.current?.index;
    this.position.textContent = at === undefined ? "Step" : `${at + 1} of ${this.rows.length}`;
    this.drawn.forEach((drawn, row) => {
      drawn.ariaSelected = String(row === this.current);
      drawn.classList.toggle("to-come", at !== undefined && row.index > at);
    });
    this.viewport.setAttribute("aria-activedescendant", at === undefined ? "" : `node-${at}`);
    this.drawTie();
  }

  /** An arrow from the next loop, or else the last, back to its ancestor. */
  private drawTie(): void {
    const loops = [...this.drawn.keys()].filter(({ node }) => node.ancestor !== undefined);
    const loop = loops.find(({ index }) => index >= (this.current?.index ?? 0)) ?? loops.at(-1);
    const [from, to] = [loop, this.rows[loop?.node.ancestor ?? -1]].map(
      (row) => row && this.drawn.get(row),
    );
    this.tie.hidden = !from || !to;
    if (from && to) {
      this.tie.style.top = `${to.offsetTop + JOINT_Y}px`;
      this.tie.style.height = `${from.offsetTop - to.offsetTop}px`;
      const indent = (row: HTMLElement) => `${row.querySelectorAll(".guide").length}`;
      this.tie.style.setProperty("--from", indent(from));
      this.tie.style.setProperty("--to", indent(to));
    }
  }

  private select(row: Row): void {
    this.current = row;
    if (this.drawn.has(row)) {
      this.showCurrent();
    } else {
      for (let above = row.parent; above; above = above.parent) {
        this.folded.delete(above.node.key);
      }
      this.draw();
    }
    this.drawn
      .get(row)
      ?.querySelector(".body")
      ?.scrollIntoView({ block: "nearest", inline: "nearest" });
    // A built-in's step has no clause, and belongs to the goal that was selected before it.
    markStep(row.node.clause ?? row.parent?.node.selected, row.node.selected);
  }

  private setFolded(row: Row, isFolded: boolean): void {
    if (isFolded) {
      this.folded.add(row.node.key);
    } else {
      this.folded.delete(row.node.key);
    }
    this.draw();
  }

  private onClick(row: Row, { target }: MouseEvent): void {
    if (target instanceof Element && target.matches(".joint.inner")) {
      this.setFolded(row, !this.folded.has(row.node.key));
    } else if (!(target instanceof Element && target.closest("button"))) {
      this.select(row);
    }
  }

  private onKey(event: KeyboardEvent): void {
    const shown = [...this.drawn.keys()];
    const row = this.current ?? shown[0];
    if (!row || event.target !== this.viewport || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    const at = this.current ? shown.indexOf(row) : -1;
    const go = (index: number) => this.select(shown[Math.max(0, index)] ?? row);
    const { key, unfold, clause, selected } = row.node;
    const [isFolded, written] = [this.folded.has(key), clause ?? selected];
    const canFold = row.children.length > 0 && !isFolded;
    const actions: Partial<Record<string, () => void>> = {
      ArrowDown: () => go(at + 1),
      ArrowUp: () => go(at - 1),
      Home: () => go(0),
      End: () => go(shown.length - 1),
      ArrowLeft: () => (canFold ? this.setFolded(row, true) : this.select(row.parent ?? row)),
      ArrowRight: () => (unfold ? run(unfold) : isFolded ? this.setFolded(row, false) : go(at + 1)),
      Enter: () => written && reveal(written, true),
    };
    const action = actions[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }
}
