// What can be asked about the atoms of one model: why, why not, and what if.
import type { Model, Result } from "../../src/protocol";
import { type Child, element, labelled, runButton } from "../dom";
import { run } from "../host";
import { pin } from "./pins";
import type { Row } from "./relations";

/** The rest of a longer atom is left out of a label. */
const MAX_LABEL = 200;

export interface Question {
  label: string;
  ask: () => void;
}

export class Questions {
  /** A model that comes with an explanation may be that of a repaired program. */
  private readonly takesPins: boolean;
  private readonly takesWhyNot: boolean;

  constructor(
    private readonly result: Result,
    private readonly model: Model,
  ) {
    const hasModels = result.relations?.some((relation) => relation.pinnable) ?? false;
    this.takesPins = hasModels && ["mgtp.models", "mgtp.prove"].includes(result.command);
    this.takesWhyNot = hasModels && model.explainable;
  }

  /** Why the row's atom holds, or why it no longer does. */
  about(row: Row): Question | undefined {
    if (row.change === "removed") {
      return row.heading && this.whyNot(row.text);
    }
    const label = `Why does ${row.text.slice(0, MAX_LABEL)} hold?`;
    const ask = () => this.explain("mgtp.why", { atom: row.text });
    return this.model.explainable ? { label, ask } : undefined;
  }

  whyNot(atom: string): Question | undefined {
    const label = `Why not ${atom.slice(0, MAX_LABEL)}?`;
    return this.takesWhyNot
      ? { label, ask: () => this.explain("mgtp.whyNot", { atom }) }
      : undefined;
  }

  /** The links at the end of a table's row. */
  links(row: Row): Child {
    const link = (className: string, text: string, { label, ask }: Question) =>
      labelled(runButton(className, text, ask), label);
    const pinLink = (text: string, holds: boolean) =>
      link("link pins-it", text, {
        label: `Pin ${row.text.slice(0, MAX_LABEL)} as ${holds}, and solve again`,
        ask: () => pin(this.result, row.text, holds),
      });
    const question = this.about(row);
    const canPin = this.takesPins && row.heading?.pinnable;
    return element(
      "span",
      "links",
      canPin && pinLink("keep", true),
      canPin && pinLink("forbid", false),
      question && link("link", row.change === "removed" ? "why not" : "why", question),
    );
  }

  /** For an atom that the model lacks. */
  box(): HTMLElement | undefined {
    if (!this.takesWhyNot && !this.takesPins) {
      return undefined;
    }
    const input = labelled(element("input", ""), "A missing atom");
    input.placeholder = "A missing atom";
    const withAtom = (action: (atom: string) => void) => () => {
      const atom = input.value.trim().replace(/\.$/, "");
      if (atom) {
        action(atom);
      } else {
        input.focus();
      }
    };
    const whyNot = withAtom((atom) => this.explain("mgtp.whyNot", { atom }));
    const require = withAtom((atom) => pin(this.result, atom, true));
    input.addEventListener("keydown", ({ key }) => key === "Enter" && this.takesWhyNot && whyNot());
    return element(
      "div",
      "asking",
      input,
      this.takesWhyNot && runButton("action", "Why not?", whyNot),
      this.takesPins && runButton("action", "Pin as true", require),
      this.takesWhyNot && this.constraintChooser(),
    );
  }

  /** For a model that some constraint was meant to rule out. */
  private constraintChooser(): Child {
    const { constraints = [] } = this.result;
    const labels = ["Why does it pass…", ...constraints.map((text) => text.slice(0, MAX_LABEL))];
    const chooser = element("select", "", ...labels.map((label) => element("option", "", label)));
    chooser.addEventListener("change", () => {
      const statement = constraints[chooser.selectedIndex - 1];
      chooser.selectedIndex = 0;
      this.explain("mgtp.whyNot", { statement, constraint: true });
    });
    return constraints.length > 0 && labelled(chooser, "Why does this model pass a constraint?");
  }

  private explain(command: string, subject: object): void {
    const { identity, atoms } = this.model;
    const target = { ...identity, result: this.result.id, ...subject, model: atoms };
    run({ title: command, command, arguments: [target] });
  }
}
