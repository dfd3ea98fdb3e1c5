// One node of an SLD tree: the edge that leads to it, its goals, and how it ends.
import type { SldNode } from "../src/protocol";
import { type Child, element } from "./dom";
import { place } from "./lines";
import { code } from "./terms";

export interface Row {
  node: SldNode;
  index: number;
  parent: Row | undefined;
  children: Row[];
  /** For each fork above it, whether more branches follow. Only a fork indents. */
  rails: boolean[];
  /** Whether it is the first node of a branch. */
  isBranch: boolean;
  /** The number that ties a loop to the node that it repeats. */
  label: number | undefined;
}

/** Deeper levels show only the innermost. */
const MAX_RAILS = 24;

const ENDINGS = { answer: "answer", fail: "fails", cut: "cut", loop: "loop", open: "open" };

export function link(nodes: SldNode[]): Row[] {
  const branch: Row[] = [];
  const rows = nodes.map((node, index) => {
    branch.length = node.depth;
    const parent = branch.at(-1);
    const row = { node, index, parent, children: [], rails: [], isBranch: false, label: undefined };
    parent?.children.push(row);
    branch.push(row);
    return row as Row;
  });
  let labels = 0;
  for (const row of rows) {
    const { parent, node } = row;
    if (parent) {
      row.isBranch = parent.children.length > 1 || node.nesting > parent.node.nesting;
      const rail = row.isBranch ? [row !== parent.children.at(-1)] : [];
      row.rails = [...parent.rails, ...rail].slice(-MAX_RAILS);
    }
    const repeated = rows[node.ancestor ?? -1];
    if (repeated) {
      repeated.label ??= ++labels;
    }
  }
  return rows;
}

function goals({ goals: [selected, ...rest], bindings, end }: SldNode): Child[] {
  if (end === "answer") {
    return [code(bindings.join(", ") || "true", 1)];
  }
  if (selected === undefined) {
    return ["…"];
  }
  return [
    element("span", "selected", code(selected)),
    rest.length > 0 && code(`, ${rest.join(", ")}`),
  ];
}

function ending({ end, nesting, reached, note }: SldNode): Child[] {
  if (!end) {
    return [];
  }
  const word = end === "answer" && nesting > 0 ? "succeeds" : ENDINGS[end];
  const remark = note ?? (end === "answer" && !reached ? "the run does not get here" : undefined);
  return [element("span", "tag", word), remark && element("span", "remark", remark)];
}

/** `tools` stand after the ending. */
export function drawRow(row: Row, isFolded: boolean, tools: Child[]): HTMLElement {
  const { node, rails, isBranch, parent, label } = row;
  const guides = rails.map((hasMore, level) => {
    const elbow = isBranch && level === rails.length - 1 ? " elbow" : "";
    return element("span", `guide${hasMore ? " through" : ""}${elbow}`);
  });
  const isInner = row.children.length > 0;
  const shape = `${isInner ? "inner" : (node.end ?? "")}${parent && !isBranch ? " chained" : ""}`;
  const edge = element(
    "div",
    "edge",
    element(
      "span",
      "place",
      ...(node.clause ? ["by ", place(node.clause)] : [`step: ${node.step}`]),
    ),
    node.unifier.length > 0 && code(`{${node.unifier.join(", ")}}`, 1),
  );
  const badge = label !== undefined && element("span", "badge", String(label));
  const drawn = element(
    "div",
    `node ends-${node.end ?? "below"}${node.reached ? "" : " unreached"}`,
    ...guides,
    element("span", `joint ${shape}`),
    element(
      "div",
      "body",
      element("div", "goals", badge, ...goals(node)),
      parent && edge,
      node.end && element("div", "ending", ...ending(node), ...tools),
    ),
  );
  drawn.id = `node-${row.index}`;
  drawn.role = "treeitem";
  drawn.ariaLevel = String(node.depth + 1);
  drawn.ariaExpanded = isInner ? String(!isFolded) : null;
  return drawn;
}
