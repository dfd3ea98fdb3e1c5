// One row of the proof tree: the lines that lead to it, its case, and the clause that ends it.
import { count, element } from "./dom";
import { place } from "./lines";
import type { Branch } from "./outline";
import { code } from "./terms";

export const ROW_HEIGHT = 44;

function isLast(branch: Branch): boolean {
  return branch.index === (branch.parent?.children.length ?? 1) - 1;
}

/** The levels above `base` are left out, so that a deep tree stays in view. */
function guides(branch: Branch, base: number): HTMLElement[] {
  const found = [];
  for (let at: Branch | undefined = branch; at && at.depth > base; at = at.parent) {
    const shape = `${isLast(at) ? "" : " through"}${at === branch ? " elbow" : ""}`;
    found.unshift(element("span", `guide${shape}`));
  }
  return found;
}

export function drawBranch(branch: Branch, base: number): HTMLElement {
  const isSplit = branch.kind === "split";
  const { text, location } = branch.end;
  const isClosed = branch.kind === "closed";
  const tag = isSplit ? count(branch.leaves, "branch", "branches") : isClosed ? "closed" : text;
  const head = element(
    "div",
    "case",
    branch.assumed === null ? element("span", "start", "Start") : code(branch.assumed),
    element("span", `tag ${branch.kind}`, tag),
    place(location),
  );
  const end = element("div", "end", tag !== text && (location ? code(text) : text));
  const joint = element("span", `joint ${branch.kind}`);
  const row = element(
    "div",
    "branch",
    ...guides(branch, base),
    joint,
    element("div", "label", head, end),
  );
  row.id = `branch-${branch.id}`;
  row.title = text.slice(0, 2000);
  row.role = "treeitem";
  row.ariaLevel = String(branch.depth + 1);
  row.ariaPosInSet = String(branch.index + 1);
  row.ariaSetSize = String(branch.parent?.children.length ?? 1);
  row.ariaExpanded = isSplit ? String(branch.isUnfolded) : null;
  return row;
}
