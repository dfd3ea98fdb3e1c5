// One predicate of a model, as a table, a graph or a board.
import { type Child, button, count, element, table } from "../dom";
import { code } from "../terms";
import { type Axes, board, usualAxes } from "./board";
import { graph } from "./graph";
import type { Questions } from "./questions";
import type { Relation } from "./relations";

type View = "table" | "graph" | "board";

interface Layout {
  view: View;
  axes: Axes;
}

/** By predicate. They last while the user steps through the models. */
export type Layouts = Map<string, Layout>;

export function card(relation: Relation, questions: Questions, layouts: Layouts): HTMLElement {
  const layout = layouts.get(relation.name) ?? { view: "table", axes: usualAxes(relation) };
  const root = element("div", "card");
  root.role = "group";
  root.ariaLabel = relation.name;
  const held = relation.rows.filter((row) => row.change !== "removed").length;
  const content = element("div", "");
  const switches = viewsOf(relation).map((view) =>
    button("view", view, () => {
      layout.view = view;
      layouts.set(relation.name, layout);
      draw();
    }),
  );
  function draw(): void {
    switches.forEach((each) => (each.ariaPressed = String(each.textContent === layout.view)));
    const views = {
      table: () => atomTable(relation, questions),
      graph: () => graph(relation, questions),
      board: () => board(relation, questions, layout.axes),
    };
    content.replaceChildren(views[layout.view]());
  }
  const size = element("span", "place", count(held, "atom"));
  root.append(element("div", "caption", element("strong", "", relation.name), ...switches, size));
  root.append(content);
  draw();
  return root;
}

function viewsOf({ columns }: Relation): View[] {
  if (columns.length < 2) {
    return [];
  }
  return columns.length <= 3 ? ["table", "graph", "board"] : ["table", "board"];
}

function atomTable({ columns, rows }: Relation, questions: Questions): HTMLElement {
  const headings = columns.length > 0 ? [...columns, ""] : [];
  return table("relation", headings, rows, (row): Child[] => {
    const values = row.values.length > 0 ? row.values.map((it) => code(it, 1)) : [code(row.text)];
    const cells = values.map((value) => element("td", row.change, value));
    return [...cells, questions.links(row)];
  });
}
