// One model at a time: a table for each predicate, and the grids of its domains.
import type { Command, Model, Result } from "../src/protocol";
import { button, count, element, labelled, note, paged, runButton, section, table } from "./dom";
import { grid } from "./grid";
import { run } from "./host";
import { type Atom, code, parseAtom } from "./terms";

/** A smaller model needs no filter. */
const FILTERED_ATOMS = 20;

export class Models {
  readonly root = element("div", "models");
  /** Past the last model while more are being asked for. */
  wanted: number;
  private readonly position = element("span", "position");
  private readonly content = element("div", "");
  private readonly filter = labelled(element("input", ""), "Filter atoms");
  private readonly previous = labelled(
    button("step", "‹", () => this.step(-1)),
    "Previous model ([)",
  );
  private readonly next = labelled(
    button("step", "›", () => this.step(1)),
    "Next model (])",
  );
  private readonly more: Command | undefined;
  private index: number;

  constructor(
    private readonly result: Result,
    private readonly models: Model[],
    first: number,
  ) {
    this.wanted = this.index = Math.min(first, models.length - 1);
    this.more = result.actions.find((action) => action.title === "More models");
    this.filter.placeholder = "Filter atoms";
    this.filter.addEventListener("input", () => this.draw());
    this.position.ariaLive = "polite";
    const steps = result.command === "mgtp.models" ? [this.previous, this.position, this.next] : [];
    this.root.append(
      section(
        result.tone === "failure" ? "Counterexample" : "Model",
        [...steps, this.filter],
        this.content,
      ),
    );
    this.draw();
  }

  step(by: number): void {
    this.wanted = Math.max(0, this.index + by);
    if (this.wanted < this.models.length) {
      this.index = this.wanted;
      this.draw();
    } else if (this.more) {
      run(this.more);
    }
  }

  private draw(): void {
    const model = this.models[this.index];
    if (!model) {
      return;
    }
    this.position.textContent = `${this.index + 1} of ${this.models.length}${this.more ? "+" : ""}`;
    this.previous.ariaDisabled = String(this.index === 0);
    this.next.ariaDisabled = String(this.index === this.models.length - 1 && !this.more);
    this.filter.hidden = model.atoms.length < FILTERED_ATOMS && !this.filter.value;
    const atoms = model.atoms.filter((atom) => atom.includes(this.filter.value));
    const [grids, tables] = [element("div", "tables"), element("div", "tables")];
    this.content.replaceChildren(
      model.extended ? note("An extended model: a pale cell is one of several values left.") : "",
      model.cost.length > 0 ? note(`Cost ${model.cost.join(" ")}`) : "",
      grids,
      paged(grids, model.grids, grid, 20),
      atoms.length === 0 ? note("No atoms to show.") : tables,
      paged(
        tables,
        [...byPredicate(atoms)],
        ([name, rows]) => this.relation(model, name, rows),
        20,
      ),
    );
  }

  private relation(model: Model, name: string, atoms: Atom[]): HTMLElement {
    const title = element("th", "", name, element("span", "place", count(atoms.length, "atom")));
    title.colSpan = Math.max(1, atoms[0]?.values.length ?? 0) + 1;
    return table("relation", [title], atoms, (atom) => {
      const target = {
        ...model.identity,
        result: this.result.id,
        atom: atom.text,
        model: model.atoms,
      };
      const why = () => run({ title: "Why", command: "mgtp.why", arguments: [target] });
      const question = `Why does ${atom.text.slice(0, 200)} hold?`;
      const values = atom.values.map((value) => code(value, 1));
      return [
        ...(values.length > 0 ? values : [code(atom.text)]),
        model.explainable ? labelled(runButton("link", "why", why), question) : "",
      ];
    });
  }
}

function byPredicate(texts: string[]): Map<string, Atom[]> {
  const groups = new Map<string, Atom[]>();
  for (const atom of texts.map(parseAtom)) {
    const name = atom.values.length > 0 ? `${atom.name}/${atom.values.length}` : "Propositions";
    const group = groups.get(name) ?? [];
    group.push(atom);
    groups.set(name, group);
  }
  return groups;
}
