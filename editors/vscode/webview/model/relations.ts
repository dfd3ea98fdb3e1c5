// A model's atoms by predicate, with what has changed since another model.
import type { Relation as Heading } from "../../src/protocol";
import { type Atom, parseAtom } from "../terms";

export interface Row extends Atom {
  /** A removed atom is not in the model. */
  change: "added" | "removed" | "kept";
  /** Undefined for a term that `#show` makes, which is no atom of the program. */
  heading: Heading | undefined;
}

export interface Relation {
  /** Such as "assign/3". */
  name: string;
  columns: string[];
  rows: Row[];
  /** Those that the filter has left out too, so that a board keeps its shape. */
  allRows: Row[];
}

const collator = new Intl.Collator("en", { numeric: true });

export function isInteger(value: string): boolean {
  return /^-?\d+$/.test(value);
}

export function compareValues(one: string, other: string): number {
  const areNumbers = isInteger(one) && isInteger(other);
  return areNumbers ? Number(one) - Number(other) : collator.compare(one, other);
}

function compareRows(one: Row, other: Row): number {
  const at = one.values.findIndex((value, index) => value !== other.values[index]);
  return compareValues(one.values[at] ?? one.text, other.values[at] ?? other.text);
}

export function relations(headings: Heading[], atoms: string[], before = atoms): Relation[] {
  const named = new Map(headings.map((heading) => [heading.predicate, heading]));
  const [had, has] = [new Set(before), new Set(atoms)];
  const found = new Map<string, Relation>();
  for (const text of [...atoms, ...before.filter((atom) => !has.has(atom))]) {
    const atom = parseAtom(text);
    const predicate = `${atom.name}/${atom.values.length}`;
    const heading = named.get(predicate);
    const name = atom.values.length > 0 ? predicate : "Propositions";
    let relation = found.get(name);
    if (!relation) {
      const rows: Row[] = [];
      const columns = heading?.columns ?? atom.values.map((_, at) => `Arg${at + 1}`);
      found.set(name, (relation = { name, columns, rows, allRows: rows }));
    }
    const change = !has.has(text) ? "removed" : had.has(text) ? "kept" : "added";
    relation.rows.push({ ...atom, change, heading });
  }
  for (const { rows } of found.values()) {
    // The server's order is right for the others, and a removed atom belongs among them.
    if (rows.at(-1)?.change === "removed") {
      rows.sort(compareRows);
    }
  }
  return [...found.values()];
}

/** Each word must be in the atom. One such as `Day=3` must be the value of that column. */
export function filtered(relation: Relation, filter: string): Relation {
  const names = relation.columns.map((name) => name.toLowerCase());
  const tests = (filter.replace(/\s*=\s*/g, "=").match(/\S+/g) ?? []).map((word) => {
    const [, name = "", value = ""] = /^(\w+)=(.*)$/.exec(word) ?? [];
    const column = names.indexOf(name.toLowerCase());
    return (row: Row) =>
      column < 0 ? row.text.includes(word) : value === "" || row.values[column] === value;
  });
  return { ...relation, rows: relation.rows.filter((row) => tests.every((test) => test(row))) };
}
