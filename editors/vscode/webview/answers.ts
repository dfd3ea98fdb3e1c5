import type { Query } from "../src/protocol";
import { count, element, note, runButton, table } from "./dom";
import { run } from "./host";
import { linkedRow } from "./lines";
import { code } from "./terms";

export function answers(query: Query): HTMLElement {
  const goal = linkedRow(query.location, code(`?- ${query.goal}`));
  const output = query.output !== "" && element("pre", "output", query.output);
  const hasRun = query.answers.length > 0 || query.output !== "";
  const error =
    query.error !== null &&
    element("p", "error", `${hasRun ? "Stopped" : "Cannot run"}: ${query.error}`);
  const isConstrained = query.answers.some((answer) => answer.residuals.length > 0);
  const assumes = query.answers.some((answer) => answer.assumed.length > 0);
  const names = query.variables.length > 0 ? query.variables : ["Holds"];
  const columns = [
    ...names,
    ...(assumes ? ["Assuming"] : []),
    ...(isConstrained ? ["Provided"] : []),
    "",
  ];
  const found = table(
    "relation",
    columns,
    query.answers,
    ({ values, assumed, residuals, explain }) => [
      ...(values.length > 0 ? values.map((value) => code(value, 1)) : ["yes"]),
      ...(assumes ? [assumed.length > 0 ? code(assumed.join(", ")) : "nothing"] : []),
      ...(isConstrained ? [code(residuals.join(", "))] : []),
      explain ? runButton("link", "explain", () => run(explain)) : "",
    ],
  );
  const extent = query.exhausted ? "there are no more" : "there may be more";
  const isEmpty = query.answers.length === 0;
  return element(
    "section",
    "query",
    goal,
    output,
    !isEmpty && element("div", "tables", found),
    error ||
      note(
        isEmpty && query.exhausted
          ? "No answers."
          : `${count(query.answers.length, "answer")}, and ${extent}.`,
      ),
  );
}
