// A finite model of a TPTP problem: why the conjecture fails in it, and a table for each symbol.
import type { CounterModel, SymbolTable } from "../src/protocol";
import { derivation } from "./derivation";
import { element, labelled, section, table } from "./dom";
import { code } from "./terms";

export function counterModel({ steps, tables }: CounterModel, title: string): HTMLElement {
  return element(
    "div",
    "",
    steps.length > 0 && derivation("Why the conjecture fails", steps),
    section(title, [], element("div", "tables", ...tables.map(symbolTable))),
  );
}

function symbolTable({ symbol, caption, columns, rows }: SymbolTable): HTMLElement {
  const isGrid = columns.length > 0;
  const made = table(
    "values",
    columns.map((it) => code(it)),
    rows,
    (row) =>
      row.map((cell, at) => (isGrid && at === 0 ? element("th", "", code(cell)) : code(cell))),
  );
  made.querySelector("table")?.prepend(element("caption", "", code(symbol), ` ${caption}`));
  made.role = "group";
  return labelled(made, symbol);
}
