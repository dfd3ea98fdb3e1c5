// One result: its heading, and a section for each thing that it holds.
import type { Result } from "../src/protocol";
import { answers } from "./answers";
import { counterModel } from "./counter-model";
import {
  type Child,
  button,
  count,
  element,
  labelled,
  paged,
  runButton,
  section,
  table,
} from "./dom";
import { derivation } from "./derivation";
import { run, runAgain } from "./host";
import { clauses, messages } from "./lines";
import { Models } from "./model/models";
import { pinList } from "./model/pins";
import { profile } from "./profile";
import { proof } from "./proof";
import { SldTree } from "./sld";
import { Tree } from "./tree";

const EXPLANATIONS: Partial<Record<string, string>> = {
  "mgtp.whyNot": "Why not",
  "mgtp.conflict": "Why there is no model",
};

export class Page {
  readonly root: HTMLElement;
  readonly models: Models | undefined;
  readonly sldTree: SldTree | undefined;

  /** `earlier` is the page that this one replaces. With `isMore`, this one goes on from there. */
  constructor(
    readonly result: Result,
    earlier: Page | undefined,
    isMore: boolean,
    goBack: (() => void) | undefined,
  ) {
    const firstModel = (isMore ? earlier?.models?.wanted : undefined) ?? 0;
    this.sldTree =
      result.sldTree && new SldTree(result.sldTree, isMore ? earlier?.sldTree : undefined);
    this.models =
      result.models?.length && !result.counterModel
        ? new Models(result, result.models, firstModel, earlier?.models)
        : undefined;
    this.root = element("main", `tone-${result.tone}`, header(result, goBack), ...this.sections());
    this.root.tabIndex = -1;
  }

  private sections(): Child[] {
    const { tree, core, queries, derivation: steps, table: rows, lines, state } = this.result;
    const asked = element("div", "");
    const found = [
      this.result.proof && proof(this.result.proof),
      this.result.counterModel &&
        counterModel(
          this.result.counterModel,
          this.result.tone === "failure" ? "Counterexample" : "Model",
        ),
      steps?.[0] && derivation(EXPLANATIONS[this.result.command] ?? "Derivation", steps),
      this.models?.root,
      this.sldTree?.root,
      tree !== undefined && new Tree(tree).root,
      core && section("Core", [element("span", "place", coreSize(this.result))], clauses(core)),
      queries && element("div", "", asked, paged(asked, queries, answers, 20)),
      this.result.profile && profile(this.result.profile),
      rows &&
        element(
          "section",
          "tables",
          table("figures", rows.columns, rows.rows, (row) => row),
        ),
    ].filter(Boolean);
    const text = state === "failed" ? messages : clauses;
    const main = found.length > 0 ? found : [element("section", "", text(lines))];
    const { notes } = this.result;
    return [
      pinList(this.result),
      ...main,
      notes.length > 0 && section("Notes", [], messages(notes)),
    ];
  }
}

function coreSize({ core = [], arguments: given, state }: Result): string {
  const isMinimal = given.shrink === true && state === "done";
  return count(core.length, "clause") + (isMinimal ? ", none of them spare" : "");
}

function header(result: Result, goBack: (() => void) | undefined): HTMLElement {
  const [decision, ...details] = result.summary.split(" · ");
  return element(
    "header",
    result.state,
    element(
      "div",
      "title",
      goBack && labelled(button("link", "‹ Back", goBack), "Back (Backspace)"),
      result.title,
    ),
    element(
      "h1",
      "",
      element("span", "decision", decision),
      " ",
      element("span", "details", details.join(" · ")),
    ),
    element(
      "div",
      "actions",
      element("span", "outdated", "The program has changed since this ran."),
      runButton("action again", result.again.title, () => runAgain(result.again)),
      ...result.actions.map((action) => runButton("action", action.title, () => run(action))),
    ),
  );
}
