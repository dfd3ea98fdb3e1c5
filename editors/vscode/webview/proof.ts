// A TPTP refutation as a graph: arrows lead from the user's formulas down to the contradiction.
import { type EdgeLabel, Graph, type GraphLabel, type NodeLabel, layout } from "@dagrejs/dagre";
import type { ProofNode } from "../src/protocol";
import { button, element, section } from "./dom";
import { reveal } from "./host";
import { CHARACTER_WIDTH, arrowParts, makeButton, shape, shortened } from "./svg";

const MAX_LINE = 36;
const MAX_LINES = 4;
const LINE_HEIGHT = 15;

/** A long clause has a line for each literal. */
function linesOf({ label: { text }, rule }: ProofNode): string[] {
  const parts = text.length > MAX_LINE ? text.split(/ (?=\| )/) : [text];
  const kept = parts.length > MAX_LINES ? [...parts.slice(0, MAX_LINES - 1), "| …"] : parts;
  return [...kept.map((part) => shortened(part, MAX_LINE)), ...(rule ? [rule] : [])];
}

export function proof(nodes: ProofNode[]): HTMLElement {
  const plan = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  plan.setGraph({ nodesep: 14, ranksep: 26, marginx: 12, marginy: 12 });
  nodes.forEach((node, at) => {
    const lines = linesOf(node);
    const width = CHARACTER_WIDTH * Math.max(...lines.map((line) => line.length)) + 18;
    plan.setNode(`n${at}`, { width, height: LINE_HEIGHT * lines.length + 10 });
    node.premises.forEach((premise) => plan.setEdge(`n${premise}`, `n${at}`, {}));
  });
  layout(plan);
  const { width = 0, height = 0 } = plan.graph();
  const arrows = plan.edges().map((edge) => arrowParts(plan.edge(edge).points ?? []));
  const picture = shape(
    "svg",
    { class: "graph proof fitted", width, height, viewBox: `0 0 ${width} ${height}` },
    ...arrows.map((parts) => shape("g", { class: "edge" }, ...parts)),
    ...nodes.map((node, at) => box(node, at === 0, plan.node(`n${at}`))),
  );
  picture.style.setProperty("--width", `${width}px`);
  const zoom = button("link", "Actual size", () => {
    zoom.textContent = picture.classList.toggle("fitted") ? "Actual size" : "Fit";
  });
  return section("Proof", [zoom], element("div", "table", picture));
}

function box(
  node: ProofNode,
  isLast: boolean,
  { x = 0, y = 0, width, height }: NodeLabel,
): SVGElement {
  const lines = linesOf(node);
  const line = (text: string, at: number) => {
    const isRule = node.rule !== "" && at === lines.length - 1;
    const offset = LINE_HEIGHT * (at - (lines.length - 1) / 2);
    return shape("text", { class: isRule ? "rule" : "", x, y: y + offset }, text);
  };
  const kind = isLast ? "contradiction" : node.rule ? "inferred" : "formula";
  const made = shape(
    "g",
    { class: `node ${kind}` },
    shape("title", {}, node.label.text),
    shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 6 }),
    ...lines.map(line),
  );
  const { location } = node.label;
  if (location) {
    makeButton(made, () => reveal(location));
  }
  return made;
}
