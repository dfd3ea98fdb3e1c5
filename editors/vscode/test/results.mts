// Results and their age, and what must work with the default settings.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { action, branch, check, editor, language, press, addFiles } from "./suite.mts";

addFiles({
  "answers.mgtp": "p(b).\np(c).\n?- p(X).\n",
  "includer.mgtp": '#include "included.mgtp".\nfalse :- p.\nfalse :- q.\n',
  "included.mgtp": "p ; q.\n",
  "endless.mgtp": "n(0).\nn(X), n(Y), X + Y < 0 -> m.\nn(X) -> n(X + 1).\n",
  "pair/rules.lp": ":- edge(X,X).\n",
  "pair/graph.lp": "edge(1,2).\n",
  "pair/mgtp.toml": "[lints]\n",
  "wrong.tptp": "fof(a, axiom, p | q).\nfof(b, conjecture, q).\n",
  "a-file-with-a-long-name.mgtp": [
    "over_the_mountains(a, b) ; along_the_coast(a, b).",
    "false :- over_the_mountains(a, b), over_the_mountains(a, b).",
    "false :- along_the_coast(a, b).",
  ].join("\n"),
  "new.pl": "",
  "new.mgtp": "",
});

const stale = () => editor.panel.locator("main.stale");
const type = (text: string) => editor.page.keyboard.type(text);

check("an old result refuses its buttons, and still leads to its clauses", async () => {
  await editor.open("answers.mgtp");
  await editor.run("Run", "2 answers");
  await editor.line("p(b).").click();
  await press("Home");
  await type("p(a).\n");
  await stale().waitFor();
  await editor.panel.getByRole("row", { name: "c" }).getByText("explain").click();
  await editor.panel.getByRole("alert").getByText("out of date").waitFor();
  await editor.panel.getByRole("button", { name: /^\?- p/ }).click();
  await editor.page.locator(".active-line-number", { hasText: "4" }).waitFor();
  await action("Run again").click();
  await editor.heading("3 answers");
});

check("a result and the magic sets age with their own program alone", async () => {
  await editor.open("includer.mgtp");
  await editor.run("Prove", "Unsatisfiable");
  await editor.line("#include").click({ position: { x: 5, y: 8 } });
  await editor.openBeside("answers.mgtp");
  await type("false :- p(b).");
  await editor.lens(/^Unsatisfiable/).waitFor();
  assert.equal(await stale().count(), 0);
  writeFileSync(join(editor.folder, "included.mgtp"), "p ; q ; r.\n");
  await stale().waitFor();

  await editor.open("includer.mgtp");
  await editor.until(editor.line("goal(false)"), () => editor.lens("Magic sets").click());
  writeFileSync(join(editor.folder, "included.mgtp"), "p.\nq.\n");
  await editor.line(/OUT\sOF\sDATE/).waitFor();
  await editor.lens("Run again").click();
  await editor.line(/OUT\sOF\sDATE/).waitFor({ state: "detached" });
});

check("a result survives saving an untitled file", async () => {
  await editor.open("new.mgtp");
  await editor.command("File: New Untitled Text File");
  await editor.page.locator(".tab.active", { hasText: "Untitled" }).waitFor();
  await editor.command("Change Language Mode");
  await editor.page.getByPlaceholder("Select Language Mode").fill("MGTP");
  await editor.page.locator(".quick-input-list").getByText("(mgtp)").click();
  await language("MGTP");
  await type("p ; q.\nfalse :- p.\nfalse :- q.\n");
  await editor.run("Prove", "Unsatisfiable");
  await editor.line(/^p\s;/).click();
  await press("Control+S");
  const name = editor.page.locator(".quick-input-box input");
  await editor.page.locator(".quick-input-list").getByText("answers.mgtp").waitFor();
  await name.fill(join(editor.folder, "saved.mgtp"));
  await press("Enter");
  await editor.page.locator(".tab", { hasText: "saved.mgtp" }).waitFor();
  await editor.lens(/^Unsatisfiable/).waitFor();
  await editor.heading("Unsatisfiable");
  await branch("q").click();
  await editor.page
    .locator('[data-uri$="saved.mgtp"] .active-line-number', { hasText: "3" })
    .waitFor();
  await action("Shrink the core").click();
  await editor.panel.getByText("Prove saved.mgtp").waitFor();
});

check("a double click starts one run", async () => {
  await editor.open("endless.mgtp");
  await editor.lens(/^Satisfiable/).waitFor();
  await editor.lens("Models").dblclick({ delay: 60 });
  await editor.toast("Models of endless.mgtp").getByRole("button", { name: "Cancel" }).click();
  await editor.heading("cancelled");
  await editor.status.getByText("MGTP: Satisfiable").waitFor();
});

check("a theorem looks like success, and a counterexample does not", async () => {
  const colour = () =>
    editor.panel.locator("header").evaluate((header) => getComputedStyle(header).borderLeftColor);
  await editor.open("barber.tptp");
  await editor.run("Prove", "Theorem");
  await editor.status.locator(".codicon-pass").waitFor();
  const success = await colour();
  await editor.open("wrong.tptp");
  await editor.run("Prove", "CounterSatisfiable");
  await editor.status.locator(".codicon-close").waitFor();
  await editor.panel.getByRole("heading", { name: "Counterexample" }).waitFor();
  assert.notEqual(await colour(), success);
});

check("at 300 pixels a branch keeps its name, and no word breaks", async () => {
  await editor.open("a-file-with-a-long-name.mgtp");
  await editor.run("Prove", "Unsatisfiable");
  await branch("over_the_mountains").waitFor();
  const wide = editor.page.viewportSize();
  assert.ok(wide);
  await editor.page.setViewportSize({ ...wide, width: 656 });
  const main = editor.panel.locator("main");
  await main.evaluate(async () => {
    while (window.innerWidth > 310) {
      await new Promise(requestAnimationFrame);
    }
  });
  const faults = await main.evaluate((page) => {
    const failing = (selector: string, fails: (part: Element) => boolean) =>
      Array.from(page.querySelectorAll(selector))
        .filter(fails)
        .map((part) => part.textContent);
    return [
      ...failing(".case code", (name) => name.scrollWidth > name.clientWidth),
      ...failing(".branch", (row) => row.scrollHeight > row.clientHeight),
      ...failing("code .predicate, .decision", (word) => {
        return new Set(Array.from(word.getClientRects()).map(({ top }) => top)).size > 1;
      }),
    ];
  });
  await editor.page.setViewportSize(wide);
  assert.deepEqual(faults, []);
});

check("a new Prolog file is offered as it is typed, and the answer is remembered", async () => {
  await editor.open("new.pl");
  await language("Perl");
  await type("parent(ann, bob).");
  await editor.toast("looks like Prolog").getByRole("button", { name: "This File" }).click();
  await language("Prolog");
  await editor.command("File: Save");
  await editor.page.locator(".tab.dirty").waitFor({ state: "detached" });
  await editor.open("tour.mgtp");
  await editor.page.reload();
  await editor.page.locator(".command-center-center").waitFor();
  await editor.open("new.pl");
  await language("Prolog");
});

check("a fix that edits mgtp.toml takes effect before that is saved", async () => {
  await editor.open("rules.lp");
  const squiggle = editor.page.locator('[data-uri$="rules.lp"] .squiggly-info');
  await squiggle.waitFor();
  await editor.goToProblem();
  await editor.fix("Pair with graph.lp");
  await editor.page.locator(".tab.dirty", { hasText: "mgtp.toml" }).waitFor();
  await squiggle.waitFor({ state: "detached" });
  await editor.line(":-").waitFor();
  assert.equal(readFileSync(join(editor.folder, "pair/mgtp.toml"), "utf8"), "[lints]\n");
});

check("typing an extraval leaves no stray bracket", async () => {
  await editor.open("new.mgtp");
  await type("at(a, [P, P]) -> at(b, ]P, P[).");
  await editor.line(/^at\(a,\s\[P,\sP\]\)\s->\sat\(b,\s\]P,\sP\[\)\.$/).waitFor();
});

check("mgtp.trace.server writes the messages to the log", async () => {
  editor.configure("Machine", { "mgtp.trace.server": "messages" });
  await editor.open("tour.mgtp");
  // If the focus leaves at once, VS Code asks for no lenses, and shows dead ones from its cache.
  await editor.lens("Prove").waitFor();
  await editor.command("MGTP: Show Server Log");
  const message = editor.line(/Sending\srequest|Received\s(response|notification)/);
  await editor.until(message, () => editor.lens("Prove").click());
});
