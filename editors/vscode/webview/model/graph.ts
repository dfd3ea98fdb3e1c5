// A predicate as a graph: each atom is an arrow from its first argument to its second.
import { type EdgeLabel, Graph, type GraphLabel, type NodeLabel, layout } from "@dagrejs/dagre";
import { count, element, note } from "../dom";
import { CHARACTER_WIDTH, arrowParts, makeButton, shape, shortened } from "../svg";
import type { Questions } from "./questions";
import type { Relation, Row } from "./relations";

/** The layout of more would hold the page up, and nobody could read it. */
const MAX_EDGES = 200;
const MAX_LABEL = 24;
const NODE_HEIGHT = 24;
const LOOP = [
  [-2, -6],
  [11, -11],
  [18, -5],
  [18, 5],
  [11, 11],
  [-2, 6],
] as const;

function widthOf(text: string): number {
  return CHARACTER_WIDTH * shortened(text, MAX_LABEL).length;
}

export function graph({ rows }: Relation, questions: Questions): HTMLElement {
  if (rows.length > MAX_EDGES) {
    return note(
      `${count(rows.length, "arrow")} are too many to draw. Filter them to ${MAX_EDGES}.`,
    );
  }
  const plan = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  plan.setGraph({ nodesep: 24, ranksep: 32, marginx: 16, marginy: 16 });
  // The library keeps nodes as the keys of objects, so users' names stay out of it.
  const ids = new Map<string, string>();
  const nodeOf = (value = "") => {
    const id = ids.get(value) ?? `n${ids.size}`;
    ids.set(value, id);
    plan.setNode(id, { width: widthOf(value) + 18, height: NODE_HEIGHT });
    return id;
  };
  const edges = rows.map((row, number) => {
    const [from, to, label] = row.values;
    const edge = { v: nodeOf(from), w: nodeOf(to), name: `e${number}` };
    plan.setEdge(edge, label ? { width: widthOf(label), height: 12 } : {});
    return { row, edge };
  });
  layout(plan);
  const { width = 0, height = 0 } = plan.graph();
  const picture = shape(
    "svg",
    { class: "graph", width, height, viewBox: `0 0 ${width} ${height}` },
    ...edges.map(({ row, edge }) => {
      const course = edge.v === edge.w ? loop(plan.node(edge.v), row) : plan.edge(edge);
      return arrow(row, course, questions);
    }),
    ...[...ids].map(([value, id]) => node(value, plan.node(id))),
  );
  return element("div", "table", picture);
}

function node(value: string, { x = 0, y = 0, width, height }: NodeLabel): SVGElement {
  return shape(
    "g",
    { class: "node" },
    shape("title", {}, value),
    shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 }),
    shape("text", { x, y }, shortened(value, MAX_LABEL)),
  );
}

/** The library leaves room for a loop to the right of its node, but draws none that meets the node. */
function loop({ x = 0, y = 0, width }: NodeLabel, row: Row): EdgeLabel {
  const side = x + width / 2;
  const points = LOOP.map(([dx, dy]) => ({ x: side + dx, y: y + dy }));
  return { points, x: side + 24 + widthOf(row.values[2] ?? "") / 2, y };
}

function arrow(row: Row, { points = [], x, y }: EdgeLabel, questions: Questions): SVGElement {
  const question = questions.about(row);
  const made = shape(
    "g",
    { class: `edge ${row.change}` },
    shape("title", {}, question?.label ?? row.text),
    ...arrowParts(points),
    row.values[2] ? shape("text", { x, y }, shortened(row.values[2], MAX_LABEL)) : "",
  );
  if (question) {
    makeButton(made, question.ask);
  }
  return made;
}
