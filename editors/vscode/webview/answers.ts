import type { Query } from "../src/protocol";
import { count, element, note, runButton, table } from "./dom";
import { run } from "./host";
import { linkedRow } from "./lines";
import { code } from "./terms";

export function answers(query: Query): HTMLElement {
  const goal = linkedRow(query.location, code(`?- ${query.goal}`));
  if (query.error !== null) {
    return element("section", "query", goal, element("p", "error", `Cannot run: ${query.error}`));
  }
  const assumes = query.answers.some((answer) => answer.assumed.length > 0);
  const names = query.variables.length > 0 ? query.variables : ["Holds"];
  const columns = [...names, ...(assumes ? ["Assuming"] : []), ""];
  const found = table("relation", columns, query.answers, ({ values, assumed, explain }) => [
    ...(values.length > 0 ? values.map((value) => code(value, 1)) : ["yes"]),
    ...(assumes ? [assumed.length > 0 ? code(assumed.join(", ")) : "nothing"] : []),
    explain ? runButton("link", "explain", () => run(explain)) : "",
  ]);
  const extent = query.exhausted ? "there are no more" : "there may be more";
  const isEmpty = query.answers.length === 0;
  return element(
    "section",
    "query",
    goal,
    !isEmpty && element("div", "tables", found),
    note(
      isEmpty && query.exhausted
        ? "No answers."
        : `${count(query.answers.length, "answer")}, and ${extent}.`,
    ),
  );
}
