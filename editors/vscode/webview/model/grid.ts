// A model's domains: a row for each atom, and a column for each value.
import type { Grid } from "../../src/protocol";
import { element, labelled, table } from "../dom";
import { code } from "../terms";

type Runs = Grid["rows"][number]["values"];

/** A wider domain is drawn to scale, as a bar. */
const MAX_COLUMNS = 32;
const MAX_RUNS = 500;

export function grid({ title, from, to, rows }: Grid): HTMLElement {
  const size = to - from + 1;
  const values = size > MAX_COLUMNS ? [] : Array.from({ length: size }, (_, at) => from + at);
  const columns = values.length > 0 ? values.map(String) : [`${from} to ${to}`];
  return table("grid", [title, ...columns], rows, (row) => [
    code(row.label),
    ...(values.length > 0 ? cells(values, row.values) : [bar(from, size, row.values)]),
  ]);
}

function cells(values: number[], runs: Runs): HTMLElement[] {
  const isDefinite = runs.length === 1 && runs.every(([low, high]) => low === high);
  return values.map((value) => {
    const isIn = runs.some(([low, high]) => low <= value && value <= high);
    const kind = !isIn ? "ruled out" : isDefinite ? "definite" : "possible";
    return labelled(element("td", `cell ${kind.replace(" ", "-")}`), `${value}: ${kind}`);
  });
}

function bar(from: number, size: number, runs: Runs): HTMLElement {
  const shown = runs.slice(0, MAX_RUNS);
  const parts = shown.map(([low, high]) => {
    const part = element("span", "");
    part.style.left = `${(100 * (low - from)) / size}%`;
    part.style.width = `${(100 * (high - low + 1)) / size}%`;
    return part;
  });
  const texts = shown.map(([low, high]) => (low === high ? `${low}` : `${low}..${high}`));
  const rest = runs.length > shown.length ? `, and ${runs.length - shown.length} more runs` : "";
  const drawn = labelled(element("div", "bar", ...parts), texts.join(", ") + rest);
  return element("td", "", drawn, rest && `The first ${MAX_RUNS} runs of values`);
}
