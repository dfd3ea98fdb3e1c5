// The rules by cost, each with a bar for its share of the instances.
import type { RuleCost } from "../src/protocol";
import { element, paged, section } from "./dom";
import { linkedRow, prose } from "./lines";
import { code } from "./terms";

export function profile(costs: RuleCost[]): HTMLElement {
  const most = Math.max(1, ...costs.map((cost) => cost.instances));
  const rows = element("div", "lines");
  const more = paged(rows, costs, ({ rule, instances, count, seconds, blame }) => {
    const time = seconds >= 0.01 && element("span", "reason", `${seconds.toFixed(2)} s`);
    const blamed = blame !== null && element("span", "blame", prose(blame));
    const row = element(
      "div",
      "cost",
      element("span", "instances", count),
      linkedRow(rule.location, element("span", "inference", code(rule.text), time, blamed)),
    );
    row.style.setProperty("--share", `${(100 * instances) / most}%`);
    return row;
  });
  return section("Instances of each rule", [], rows, more);
}
