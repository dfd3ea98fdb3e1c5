import assert from "node:assert/strict";
import { join } from "node:path";
import { action, branch, check, editor, language, press, addFiles } from "./suite.mts";

const FILES = {
  "markup.mgtp": "true -> '<img src=x>' ; p('<b>bold</b>').\np(_) -> false.\n",
  // 65,536 leaves: each branch closes only when it has chosen all 16 bits.
  "large.mgtp": [
    "sum(0, 0).",
    "sum(I, S), I < 16 -> sum(I + 1, 2 * S) ; sum(I + 1, 2 * S + 1).",
    "sum(16, _) -> false.\n",
  ].join("\n"),
  "choice.mgtp": "n(1..12).\ntrue -> pick(X) : n(X).\npick(X) -> got(X).\n#show got/1.\n",
  "endless.mgtp": "n(0).\nn(X), n(Y), X + Y < 0 -> m.\nn(X) -> n(X + 1).\n",
  "script.pl": 'use strict;\nprint "hello";\n',
  "unit.p": "program Hello;\nbegin\nend.\n",
};

addFiles(FILES);

check("an unbound variable gets a squiggle, a hover and a quick fix", async () => {
  await editor.open("unbound.mgtp");
  const squiggle = editor.page.locator(".monaco-editor .squiggly-error");
  await squiggle.waitFor();
  await editor.goToProblem();
  await editor.cursorAt(8);
  await press("Escape");
  const hover = editor.page.locator(".monaco-hover", { hasText: "nothing gives `Boss` a value" });
  await editor.hover(hover);
  await press("Escape");
  await editor.fix("the condition `employee(Boss)`");
  await editor.line(/Boss\)\s:\semployee\(Boss\)/).waitFor();
  await squiggle.waitFor({ state: "detached" });
  await editor.lens(/^Satisfiable/).waitFor();
});

check("a goal's hover lists the relevant literals and magic sets", async () => {
  await editor.open("tour.mgtp");
  await editor.page.locator(".monaco-editor .squiggly-warning").waitFor();
  await editor.line(/false\s:-\sby_air/).click({ position: { x: 10, y: 8 } });
  const hover = editor.page.locator(".monaco-hover", { hasText: "Relevant literals" });
  await editor.hover(hover);
  await hover
    .getByText(/goal\(false\)/)
    .first()
    .waitFor();
});

check("the lens draws a tree that folds and leads to the clauses", async () => {
  await editor.open("tour.mgtp");
  await editor.lens(/^Unsatisfiable · 3 branches/).waitFor();
  await editor.status.getByText("MGTP: Unsatisfiable").waitFor();
  await editor.run("Prove", "Unsatisfiable");
  await branch("barge(vase)").click();
  await editor.page.locator(".active-line-number", { hasText: "23" }).waitFor();
  await branch("by_sea(vase)").locator(".joint").click();
  await branch("barge(vase)").waitFor({ state: "detached" });

  await editor.panel.getByRole("tree").press("End");
  await press("ArrowRight");
  await branch("ferry(vase)").waitFor();
  await press("ArrowDown");
  await press("Enter");
  await editor.cursorAt(24);

  await action("Shrink the core").click();
  await editor.panel.getByText("none of them spare").waitFor();
  await action("Compare strategies").click();
  await editor.panel.getByRole("row", { name: /^relevant 3 / }).waitFor();
});

check("an edit withdraws the verdict and its marks, and gives a new one", async () => {
  await editor.open("tour.mgtp");
  await editor.run("Prove", "Unsatisfiable");
  const marks = editor.page.locator('.glyph-margin-widgets [class*="TextEditorDecorationType"]');
  await marks.first().waitFor();
  await editor.line(/^storm\./).click();
  await press("Control+/");
  await editor.line(/^%\sstorm\./).waitFor();
  await editor.lens(/^Satisfiable/).waitFor();
  assert.equal(await marks.count(), 0);
  await action("Run again").click();
  await editor.heading("Satisfiable");
  await editor.panel
    .getByRole("group", { name: "road/2" })
    .getByRole("cell", { name: "harbour", exact: true })
    .waitFor();
});

check("markup in an atom stays text, and the page runs no other script", async () => {
  await editor.open("markup.mgtp");
  await editor.run("Prove", "Satisfiable");
  await editor.panel.getByRole("cell", { name: "'<img src=x>'", exact: true }).waitFor();
  await branch("'<img src=x>'").waitFor();
  assert.equal(await editor.panel.locator("img, b").count(), 0);
  const policy = editor.panel.locator('meta[http-equiv="Content-Security-Policy"]');
  assert.match((await policy.getAttribute("content")) ?? "", /^default-src 'none'(?!.*unsafe)/);
});

check("a tree of over 100,000 nodes unfolds, with few elements", async () => {
  await editor.open("large.mgtp");
  await editor.lens("Prove").waitFor();
  await editor.command("MGTP: Prove with Strategy…");
  await editor.page.locator(".quick-input-list").getByText("plain", { exact: true }).click();
  await editor.heading("65536 branches");
  await action("Unfold all").click();
  await editor.panel.getByText("131,071 nodes", { exact: true }).waitFor();
  await editor.panel.getByRole("tree").press("End");
  await branch("sum(16,65535)").waitFor();
  assert.ok((await editor.panel.locator("*").count()) < 2000);
  await editor.panel.getByText("Fold all", { exact: true }).click();
  await branch("sum(1,1)").waitFor();
});

check("models are stepped through, asked for and explained", async () => {
  await editor.open("choice.mgtp");
  await editor.run("Models", "10 models");
  await action("Next model").click();
  for (let model = 2; model <= 10; model++) {
    await editor.panel.getByText(`${model} of 10+`).waitFor();
    await press("]");
  }
  await editor.panel.getByText("11 of 12").waitFor();
  await action("Why does got(").click();
  await editor.heading("holds");
  await editor.panel.locator(".premise code", { hasText: "pick(" }).waitFor();
  await action("Back").click();
  await editor.panel.getByText("11 of 12").waitFor();
});

check("domains are drawn as a grid", async () => {
  await editor.open("timetable.mgtp");
  await editor.run("Models", "3 models");
  const cells = editor.panel.locator(".grid tr", { hasText: "period(graphs)" }).locator(".cell");
  await cells.first().waitFor();
  assert.deepEqual(await cells.evaluateAll((all) => all.map((cell) => cell.ariaLabel)), [
    "1: possible",
    "2: ruled out",
    "3: possible",
    "4: ruled out",
  ]);
});

check("answers stand beside the query and in the panel, and are explained", async () => {
  await editor.open("query.mgtp");
  await editor.run("Run", "2 answers");
  await editor.lens(/Town = /).waitFor();
  await editor.panel.getByRole("row", { name: "nara" }).getByText("explain").click();
  await editor.panel.locator(".premise code", { hasText: "not shut(osaka,nara)" }).waitFor();
});

check("an abductive answer shows what it assumes", async () => {
  await editor.open("abduction.mgtp");
  await editor.run("Run", "2 answers");
  await editor.panel.getByRole("cell", { name: "broken(bulb)" }).waitFor();
});

check("magic sets open beside the source", async () => {
  await editor.open("tour.mgtp");
  const beside = editor.page.locator(".editor-group-container").nth(1);
  await editor.until(beside, () => editor.lens("Magic sets").click());
  await beside.locator(".view-line", { hasText: "goal(false)" }).first().waitFor();
});

check("an endless run can be cancelled", async () => {
  await editor.open("endless.mgtp");
  await editor.lens("Models").click();
  await editor.toast("Models of endless.mgtp").getByRole("button", { name: "Cancel" }).click();
  await editor.heading("cancelled");
});

check("a TPTP problem is proved", async () => {
  await editor.open("barber.tptp");
  await editor.run("Prove", "Theorem");
  await editor.panel.getByRole("button", { name: /no_barber/ }).waitFor();
});

check("an answer-set program is solved, with its best model first", async () => {
  await editor.open("seating.lp");
  await language("Answer-Set Program");
  await editor.run("Models", "Optimum 1");
  await editor.panel.getByText("Cost 1").waitFor();
  await action("Why does").click();
  await editor.heading("holds");
});

check("Perl and Pascal keep their files, and Prolog is offered", async () => {
  await editor.open("script.pl");
  await language("Perl");
  await editor.open("unit.p");
  await language("Plain Text");
  assert.equal(await editor.toast("looks like").count(), 0);
  await editor.open("family.pl");
  await language("Perl");
  await editor.toast("looks like Prolog").getByRole("button", { name: "This File" }).click();
  await editor.run("Run", "3 answers");
});

check("a missing server gets a message that says what to do", async () => {
  await editor.open("tour.mgtp");
  editor.configure("Machine", { "mgtp.server.path": join(editor.home, "missing") });
  await editor.toast("Correct the setting mgtp.server.path").waitFor();
  editor.configure("Machine", {});
  await editor.status.getByText("MGTP: Unsatisfiable").waitFor();
});
