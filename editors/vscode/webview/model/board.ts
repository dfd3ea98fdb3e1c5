// A predicate with two coordinates, as a board. Its other arguments stand in the squares.
import { type Child, element, labelled, note, runButton } from "../dom";
import { code } from "../terms";
import type { Question, Questions } from "./questions";
import { type Relation, type Row, compareValues, isInteger } from "./relations";

/** The arguments that give the row and the column. */
export type Axes = [number, number];

const MAX_SQUARES = 4096;
/** A wider range of numbers gets a line only for those that occur. */
const MAX_FILLED = 64;

/** The first two arguments, unless just two others are numbers. */
export function usualAxes({ columns, allRows }: Relation): Axes {
  const isNumeric = (at: number) => allRows.every((row) => isInteger(row.values[at] ?? ""));
  const [row, column, third] = [...columns.keys()].filter(isNumeric);
  return row !== undefined && column !== undefined && third === undefined ? [row, column] : [0, 1];
}

/** It changes `axes` when the user chooses others. */
export function board(relation: Relation, questions: Questions, axes: Axes): HTMLElement {
  const content = element("div", "table");
  const choosers = ["Rows", "Columns"].map((label, axis) => {
    const options = relation.columns.map((name) => element("option", "", name));
    const chooser = labelled(element("select", "", ...options), label);
    chooser.addEventListener("change", () => {
      if (axes[1 - axis] === chooser.selectedIndex) {
        axes.reverse();
      }
      axes[axis] = chooser.selectedIndex;
      draw();
    });
    return chooser;
  });
  function draw(): void {
    choosers.forEach((chooser, axis) => (chooser.selectedIndex = axes[axis] ?? 0));
    content.replaceChildren(squares(relation, questions, axes));
  }
  draw();
  return element("div", "", element("div", "axes", choosers[0], "by", choosers[1]), content);
}

/** The values along one side, with the numbers between them. */
function side(rows: Row[], argument: number): string[] {
  const values = [...new Set(rows.map((row) => row.values[argument] ?? ""))].sort(compareValues);
  const [least, greatest] = [Number(values[0]), Number(values.at(-1))];
  if (!values.every(isInteger) || greatest - least >= MAX_FILLED) {
    return values;
  }
  return Array.from({ length: greatest - least + 1 }, (_, at) => String(least + at));
}

function squares(relation: Relation, questions: Questions, axes: Axes): HTMLElement {
  const [down = [], across = []] = axes.map((argument) => side(relation.allRows, argument));
  if (down.length * across.length > MAX_SQUARES) {
    return note(`A board of ${down.length} by ${across.length} is too large to draw.`);
  }
  const pieces = new Map<string, Row[]>();
  for (const row of relation.rows) {
    const key = JSON.stringify(axes.map((argument) => row.values[argument]));
    const alike = pieces.get(key) ?? [];
    alike.push(row);
    pieces.set(key, alike);
  }
  const square = (...place: string[]) => {
    const here = pieces.get(JSON.stringify(place))?.map((row) => piece(row, questions, axes));
    return element(
      "td",
      "",
      ...(here?.slice(0, MAX_FILLED) ?? [gap(relation, questions, axes, place)]),
    );
  };
  const heading = (value: string) => element("th", "", code(value, 1));
  const line = (y: string) => element("tr", "", heading(y), ...across.map((x) => square(y, x)));
  const top = element("tr", "", heading(""), ...across.map(heading));
  return element("table", "board", top, ...down.map(line));
}

function asking(className: string, content: Child, question: Question | undefined): HTMLElement {
  return question
    ? labelled(runButton(className, content, question.ask), question.label)
    : element("span", className, content);
}

function piece(row: Row, questions: Questions, axes: Axes): HTMLElement {
  const rest = row.values.filter((_, at) => !axes.includes(at));
  const content = rest.length > 0 ? code(rest.join(","), 1) : "●";
  return asking(`piece ${row.change}`, content, questions.about(row));
}

/** An empty square stands for one missing atom, if the coordinates are all its arguments. */
function gap(relation: Relation, questions: Questions, axes: Axes, place: string[]): Child {
  const [first] = relation.rows;
  const isWhole = relation.rows.length === relation.allRows.length;
  if (!first?.heading || relation.columns.length > 2 || !isWhole) {
    return undefined;
  }
  const values = axes[0] === 0 ? place : place.toReversed();
  return asking("piece", "", questions.whyNot(`${first.name}(${values.join(",")})`));
}
