// One model at a time: a card for each predicate, and the grids of its domains.
import type { Command, CostShare, Model, Result } from "../../src/protocol";
import { type Child, button, count, element, labelled, note, paged, section } from "../dom";
import { run } from "../host";
import { linkedRow } from "../lines";
import { code } from "../terms";
import { type Layouts, card } from "./card";
import { grid } from "./grid";
import { Questions } from "./questions";
import { filtered, relations } from "./relations";

export class Models {
  readonly root = element("div", "models");
  /** Past the last model while more are being asked for. */
  wanted: number;
  private readonly position = element("span", "position");
  private readonly asking = element("div", "");
  private readonly content = element("div", "");
  private readonly filter = labelled(
    element("input", ""),
    "Filter atoms: by any text, or by a column as in Day=3",
  );
  private readonly previous = labelled(
    button("step", "‹", () => this.step(-1)),
    "Previous model ([)",
  );
  private readonly next = labelled(
    button("step", "›", () => this.step(1)),
    "Next model (])",
  );
  private readonly more: Command | undefined;
  private readonly layouts: Layouts;
  private index: number;
  /** The atoms of the model that was on show before this one, or that why-not was asked about. */
  private before: string[] | undefined;

  /** It takes over the filter and the layouts of `earlier`, and shows what has changed since. */
  constructor(
    private readonly result: Result,
    private readonly models: Model[],
    first: number,
    earlier: Models | undefined,
  ) {
    this.wanted = this.index = Math.min(first, models.length - 1);
    this.more = result.actions.find((action) => action.title === "More models");
    this.layouts = earlier?.layouts ?? (new Map() as Layouts);
    this.before =
      (result.arguments.model as string[] | null) ?? earlier?.models[earlier.index]?.atoms;
    this.filter.value = earlier?.filter.value ?? "";
    this.filter.placeholder = "Filter atoms";
    this.filter.addEventListener("input", () => this.drawAtoms());
    this.position.ariaLive = "polite";
    const hasSteps = result.command === "mgtp.models" || models.length > 1;
    const steps = hasSteps ? [this.previous, this.position, this.next] : [];
    this.root.append(section(title(result), [...steps, this.filter], this.asking, this.content));
    this.draw();
  }

  step(by: number): void {
    this.wanted = Math.max(0, this.index + by);
    if (this.wanted >= this.models.length) {
      if (this.more) {
        run(this.more);
      }
    } else if (this.wanted !== this.index) {
      this.before = this.models[this.index]?.atoms;
      this.index = this.wanted;
      this.draw();
    }
  }

  private draw(): void {
    const model = this.models[this.index];
    this.position.textContent = `${this.index + 1} of ${this.models.length}${this.more ? "+" : ""}`;
    this.previous.ariaDisabled = String(this.index === 0);
    this.next.ariaDisabled = String(this.index === this.models.length - 1 && !this.more);
    this.asking.replaceChildren((model && new Questions(this.result, model).box()) ?? "");
    this.drawAtoms();
  }

  private drawAtoms(): void {
    const model = this.models[this.index];
    if (!model) {
      return;
    }
    const questions = new Questions(this.result, model);
    const shown = relations(this.result.relations ?? [], model.atoms, this.before)
      .map((relation) => filtered(relation, this.filter.value))
      .filter((relation) => relation.rows.length > 0);
    const [grids, cards] = [element("div", "tables"), element("div", "tables")];
    const parts: Child[] = [
      model.extended && note("An extended model: a pale cell is one of several values left."),
      model.cost.length > 0 && note(`Cost ${model.cost.join(" ")}`),
      this.index === 0 && this.result.costs.length > 0 && costs(this.result.costs),
      this.before && changes(this.before, model.atoms),
      grids,
      paged(grids, model.grids, grid, 20),
      shown.length === 0 ? note("No atoms to show.") : cards,
      paged(cards, shown, (relation) => card(relation, questions, this.layouts), 20),
    ];
    this.content.replaceChildren(element("div", "", ...parts));
  }
}

function title({ command, tone }: Result): string {
  if (command === "mgtp.conflict") {
    return "Model after a repair";
  }
  return command === "mgtp.prove" && tone === "failure" ? "Counterexample" : "Model";
}

function costs(shares: CostShare[]): HTMLElement {
  const rows = element("div", "lines");
  const row = ({ constraint, cost }: CostShare) =>
    element(
      "div",
      "share",
      element("span", "reason", cost),
      linkedRow(constraint.location, code(constraint.text)),
    );
  return element("div", "shares", rows, paged(rows, shares, row, 6));
}

function changes(before: string[], now: string[]): HTMLElement {
  const known = new Set(before);
  const added = now.filter((atom) => !known.has(atom)).length;
  const removed = before.length - (now.length - added);
  if (added + removed === 0) {
    return note("It shows the same atoms as the last model.");
  }
  return element(
    "p",
    "note",
    "Since the last model: ",
    element("span", "gain", `${count(added, "atom")} added`),
    ", ",
    element("span", "loss", `${removed.toLocaleString("en")} removed`),
  );
}
