// An explanation as a tree of steps. A long one starts folded, and unfolds where the user asks.
import type { DerivationStep } from "../src/protocol";
import { button, count, element, labelled, paged, section } from "./dom";
import { linkedRow, prose } from "./lines";
import { code } from "./terms";

/** About how many rows show at first, and how many more each click adds. */
const ROWS_AT_ONCE = 40;
const PAGE = 200;
const MAX_INDENT = 20;

interface Node {
  step: DerivationStep;
  children: Node[];
  isUnfolded: boolean;
}

function forest(steps: DerivationStep[]): { roots: Node[]; all: Node[] } {
  const all = steps.map((step): Node => ({ step, children: [], isUnfolded: false }));
  const [roots, path]: [Node[], Node[]] = [[], []];
  for (const node of all) {
    while ((path.at(-1)?.step.depth ?? -1) >= node.step.depth) {
      path.pop();
    }
    (path.at(-1)?.children ?? roots).push(node);
    path.push(node);
  }
  return { roots, all };
}

/** Unfolds these, and then level by level what there is room for. */
function unfold(nodes: Node[]): void {
  const queue = [...nodes];
  for (const [at, node] of queue.entries()) {
    node.isUnfolded = at < nodes.length || queue.length + node.children.length <= ROWS_AT_ONCE;
    if (node.isUnfolded) {
      node.children.forEach((child) => queue.push(child));
    }
  }
}

function visible(roots: Node[]): Node[] {
  const [shown, pending]: [Node[], Node[]] = [[], roots.toReversed()];
  for (let node = pending.pop(); node; node = pending.pop()) {
    shown.push(node);
    if (node.isUnfolded) {
      node.children.toReversed().forEach((child) => pending.push(child));
    }
  }
  return shown;
}

export function derivation(title: string, steps: DerivationStep[]): HTMLElement {
  const { roots, all } = forest(steps);
  const content = element("div", "");
  let rows = element("div", "lines");
  const unfoldAll = button("link", "Unfold all", () => {
    all.forEach((node) => (node.isUnfolded = true));
    draw();
  });

  function draw(toggled?: Node): void {
    const shown = visible(roots);
    const pageSize = rows.childElementCount + PAGE;
    rows = element("div", "lines");
    content.replaceChildren(rows, paged(rows, shown, row, pageSize));
    unfoldAll.hidden = shown.length === all.length;
    if (toggled) {
      rows.children[shown.indexOf(toggled)]?.querySelector("button")?.focus();
    }
  }

  function row(node: Node): HTMLElement {
    const { text, reason, location, depth } = node.step;
    // A step with neither a place nor a reason is a heading or a remark.
    const subject = location || reason ? code(text) : prose(text);
    const inference = element(
      "span",
      "inference",
      subject,
      element("span", "reason", prose(reason)),
    );
    const made = element("div", "premise", fold(node), linkedRow(location, inference));
    made.style.setProperty("--depth", String(Math.min(depth, MAX_INDENT)));
    return made;
  }

  function fold(node: Node): HTMLElement {
    if (node.children.length === 0) {
      return element("span", "fold");
    }
    const made = button("fold", node.isUnfolded ? "▾" : "▸", () => {
      if (node.isUnfolded) {
        node.isUnfolded = false;
      } else {
        unfold([node]);
      }
      draw(node);
    });
    made.ariaExpanded = String(node.isUnfolded);
    return labelled(made, `${node.isUnfolded ? "Fold" : "Unfold"} ${node.step.text.slice(0, 200)}`);
  }

  unfold(roots);
  draw();
  return section(title, [unfoldAll, element("span", "size", count(all.length, "step"))], content);
}
