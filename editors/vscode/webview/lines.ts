// Lists of clauses and steps, each of which leads to its place in the text.
import type { Line, Location } from "../src/protocol";
import { type Child, button, element, paged } from "./dom";
import { reveal } from "./host";
import { code } from "./terms";

export function place(location: Location | undefined): Child {
  const name = location && decodeURIComponent(location.uri.split(/[/:]/).at(-1) ?? "");
  return location && element("span", "place", `${name ?? ""}:${location.range.start.line + 1}`);
}

export function linkedRow(location: Location | undefined, content: HTMLElement): HTMLElement {
  if (!location) {
    return element("div", "line", content);
  }
  const row = button("line", content, () => reveal(location));
  row.append(place(location) || "");
  return row;
}

function list<Item>(items: Item[], draw: (item: Item) => HTMLElement): HTMLElement {
  const rows = element("div", "lines");
  return element("div", "", rows, paged(rows, items, draw, 200));
}

export function clauses(lines: Line[]): HTMLElement {
  return list(lines, (line) =>
    !line.location && /^\S.*:$/.test(line.text)
      ? element("h2", "", line.text.slice(0, -1))
      : linkedRow(line.location, code(line.text.trimStart())),
  );
}

/** What stands between backticks is code. */
export function prose(text: string): HTMLElement {
  const parts = text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? code(part) : part));
  return element("span", "", ...parts);
}

export function messages(lines: Line[]): HTMLElement {
  return list(lines, (line) => linkedRow(line.location, prose(line.text)));
}
