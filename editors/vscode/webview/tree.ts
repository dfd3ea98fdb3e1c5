// Draws a proof tree. Only the rows in view exist as elements, so its size does not matter.
import { messageOf } from "../src/text";
import { ROW_HEIGHT, drawBranch } from "./branch";
import { button, count, element, note, section } from "./dom";
import { fetchNodes, reveal } from "./host";
import { clauses } from "./lines";
import { type Branch, Outline } from "./outline";

const SPARE_ROWS = 4;
const LEVELS_IN_VIEW = 10;
const MAX_LEVELS = 40;

export class Tree {
  readonly root: HTMLElement;
  private readonly outline: Outline;
  private readonly window = element("div", "window");
  private readonly extent = element("div", "", this.window);
  private readonly viewport = element("div", "tree", this.extent);
  private readonly status = element("span", "place");
  private readonly steps = element("div", "steps");
  private selected: Branch | undefined;
  private shown: Branch[] = [];
  /** Grows to stop an "Unfold all" that is under way. */
  private epoch = 0;

  constructor(tree: number) {
    this.outline = new Outline(tree);
    const tools = [
      this.status,
      button("link", "Unfold all", () => this.attempt(this.unfoldAll())),
      button("link", "Fold all", () => this.foldAll()),
    ];
    this.root = section("Proof tree", tools, this.viewport, this.steps);
    this.status.role = "status";
    this.viewport.role = "tree";
    this.viewport.ariaLabel = "Proof tree";
    this.viewport.tabIndex = 0;
    this.viewport.addEventListener("scroll", () => this.draw());
    this.viewport.addEventListener("keydown", (event) => this.onKey(event));
    this.viewport.addEventListener("click", (event) => this.onClick(event));
    new ResizeObserver(() => this.draw()).observe(this.viewport);
    this.attempt(this.outline.load());
  }

  private attempt(work: Promise<void>): void {
    work.then(
      () => this.draw(),
      (error: unknown) =>
        this.steps.replaceChildren(note(`Cannot show this: ${messageOf(error)}.`)),
    );
  }

  private draw(): void {
    const { rows } = this.outline;
    this.extent.style.height = `${rows.length * ROW_HEIGHT}px`;
    const first = Math.max(0, Math.floor(this.viewport.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    this.shown = rows.slice(first, first + this.pageRows() + 2 * SPARE_ROWS);
    const depths = this.shown.map((branch) => branch.depth);
    const [least, most] = [Math.min(...depths), Math.max(...depths)];
    const base = Math.max(0, Math.min(least, most - LEVELS_IN_VIEW), most - MAX_LEVELS);
    const drawn = this.shown.map((branch) => {
      const row = drawBranch(branch, base);
      row.ariaSelected = String(branch === this.selected);
      return row;
    });
    this.window.style.top = `${first * ROW_HEIGHT}px`;
    this.window.replaceChildren(...drawn);
    const active = drawn.find((row) => row.ariaSelected === "true");
    this.viewport.setAttribute("aria-activedescendant", active?.id ?? "");
  }

  private pageRows(): number {
    return Math.ceil(this.viewport.clientHeight / ROW_HEIGHT);
  }

  private async unfoldAll(): Promise<void> {
    const epoch = ++this.epoch;
    const isWhole = await this.outline.unfoldAll((nodes) => {
      this.status.textContent = `Unfolding: ${count(nodes, "node")}`;
      return epoch === this.epoch && this.root.isConnected;
    });
    if (epoch === this.epoch) {
      const size = count(this.outline.rows.length, "node");
      this.status.textContent = isWhole ? size : `The first ${size}`;
    } else {
      this.foldAll();
    }
  }

  private foldAll(): void {
    this.epoch += 1;
    this.status.textContent = "";
    this.outline.foldAll();
    this.draw();
  }

  private select(branch: Branch | undefined): void {
    if (!branch) {
      return;
    }
    const top = this.outline.rows.indexOf(branch) * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.viewport;
    this.viewport.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    if (branch !== this.selected) {
      this.selected = branch;
      this.attempt(this.showSteps(branch));
    }
    this.draw();
  }

  private async showSteps(branch: Branch): Promise<void> {
    const [node] = await fetchNodes({ tree: this.outline.tree, node: branch.id, limit: 1 }, true);
    if (node && branch === this.selected) {
      const total = node.steps.length + node.omittedSteps;
      this.steps.replaceChildren(
        total > 0 ? note(`${count(total, "step")} in this branch before its last clause:`) : "",
        clauses(node.steps),
        node.omittedSteps > 0 ? note(`and ${count(node.omittedSteps, "more", "more")}`) : "",
      );
    }
  }

  private toggle(branch: Branch): void {
    this.attempt(this.outline.setUnfolded(branch, !branch.isUnfolded));
  }

  private onClick({ target }: MouseEvent): void {
    const row = target instanceof Element ? target.closest(".branch") : null;
    const branch = row ? this.shown[[...this.window.children].indexOf(row)] : undefined;
    if (branch && target instanceof Element && target.matches(".joint.split")) {
      this.toggle(branch);
    } else if (branch) {
      this.select(branch);
      goToClause(branch, false);
    }
  }

  private onKey(event: KeyboardEvent): void {
    const { rows } = this.outline;
    const at = this.selected ? rows.indexOf(this.selected) : -1;
    const branch = rows[Math.max(at, 0)];
    if (!branch || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    const go = (index: number) => this.select(rows[Math.max(0, Math.min(index, rows.length - 1))]);
    const actions: Partial<Record<string, () => void>> = {
      ArrowDown: () => go(at + 1),
      ArrowUp: () => go(at - 1),
      PageDown: () => go(at + this.pageRows()),
      PageUp: () => go(at - this.pageRows()),
      Home: () => go(0),
      End: () => go(rows.length),
      ArrowLeft: () => (branch.isUnfolded ? this.toggle(branch) : this.select(branch.parent)),
      ArrowRight: () => (branch.isUnfolded ? go(at + 1) : this.toggle(branch)),
      " ": () => goToClause(branch, false),
      Enter: () => goToClause(branch, true),
      "*": () => this.attempt(this.unfoldAll()),
    };
    const action = actions[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }
}

function goToClause(branch: Branch, takeFocus: boolean): void {
  if (branch.end.location) {
    reveal(branch.end.location, takeFocus);
  }
}
