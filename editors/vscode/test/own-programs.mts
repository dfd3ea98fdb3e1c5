// The main job on programs that are not the tour, with the default settings.
import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { action, check, editor, press, readFromCheckout, addFiles } from "./suite.mts";

const COLOURING = JSON.parse(readFromCheckout("tests/editors/colouring.json")) as {
  program: string[];
  mistakes: { line: string; fix: string }[];
};

addFiles({
  "colouring.mgtp": "",
  "loop.pl": readFromCheckout("examples/family.pl"),
  "policy.mgtp": readFromCheckout("tests/trials/editing/policy.mgtp"),
  "roster/roster.lp": readFromCheckout("tests/trials/explain/roster.lp"),
  "roster/ward.lp": readFromCheckout("tests/trials/explain/ward.lp"),
  "roster/mgtp.toml": "[[program]]\nfiles = ['roster.lp', 'ward.lp']\n",
});

const type = (text: string) => editor.page.keyboard.type(text);
const markedLine = (number: number) =>
  editor.page.locator(".active-line-number").getByText(String(number), { exact: true }).waitFor();

/** Opens the hover at the start of a line, and waits until it holds all of `parts`. */
async function hoverAt(line: number, ...parts: string[]): Promise<Locator> {
  await press("Escape");
  await press("Control+G");
  await type(`${line}\n`);
  await editor.cursorAt(line);
  const all = editor.page.locator(".monaco-hover").filter({ visible: true });
  const hover = parts.reduce((found, hasText) => found.filter({ hasText }), all);
  await editor.hover(hover);
  return hover;
}

check("a program with `not` has both hovers, and their links open the whole lists", async () => {
  await editor.open("policy.mgtp");
  await hoverAt(56, "Relevant literals", "may(bob,X,Y)", "goal_may_bff(bob)");
  await hoverAt(57, "may(X,read,chart1)", "goal_may_fbb(read,chart1)");
  const hover = await hoverAt(51, "may(X,write,bills)", "Magic", "goal(may(U,write,bills))");
  await hover.getByText("All relevant literals").click();
  await editor.heading("relevant literals");
  await editor.panel.getByText("may(X,write,bills)", { exact: true }).waitFor();
});

check("an answer-set program has both hovers on its constraints", async () => {
  await editor.open("roster.lp");
  const hover = await hoverAt(17, "Relevant literals", "covered(3)", "goal_covered_b(D)");
  await hover.getByText("All magic sets").click();
  await editor.page.locator(".tab", { hasText: "roster.magic.lp" }).waitFor();
  await editor.line(/Magic\ssets\sof\sroster/).waitFor();
});

check("the colouring is written from scratch, and each mistake is mended by a fix", async () => {
  await editor.open("colouring.mgtp");
  await type(`${COLOURING.program.join("\n")}\n`);
  const squiggle = editor.page.locator(".monaco-editor .squiggly-error");
  for (const { line, fix } of COLOURING.mistakes) {
    await editor.page.keyboard.insertText(line);
    await editor.lens(/^1 error · colouring.mgtp:4: nothing gives/).waitFor();
    await press("F8");
    await editor.fix(fix);
    await squiggle.waitFor({ state: "detached" });
    await editor.lens(/^Satisfiable/).waitFor();
    await editor.run("Models", "10 models");
    await action("More models").click();
    await editor.heading("18 models");

    await editor.line(/^colour/).click({ position: { x: 5, y: 8 } });
    await press("Control+End");
    await press("Shift+Home");
    await press("Delete");
    await editor.panel.locator("main.stale").waitFor();
  }
});

check("the SLD tree is one click from a warning in a Prolog file", async () => {
  await editor.open("loop.pl");
  await editor.toast("looks like Prolog").getByRole("button", { name: "This File" }).click();
  const link = editor.page.locator(".monaco-hover").getByText("Show the SLD tree");
  await editor.until(link, async () => {
    await editor.page.mouse.move(0, 0);
    await editor.page.locator(".monaco-editor .squiggly-warning").hover({ force: true });
  });
  await link.click();
  await editor.heading("Infinite");
  const nodes = editor.panel.getByRole("treeitem");
  const loop = editor.panel.locator(".ends-loop").first();
  await editor.panel.locator(".tie").waitFor();

  await action("Step forward").click();
  await action("Step forward").click();
  await markedLine(13);
  await editor.page.locator('.view-overlays [class*="TextEditorDecorationType"]').first().waitFor();
  await press("]");
  await markedLine(5);
  await action("Step back").click();
  await markedLine(13);

  await loop.getByRole("button", { name: "Go to the goal that it repeats" }).click();
  assert.equal(await nodes.first().getAttribute("aria-selected"), "true");
  const before = await nodes.count();
  await loop.getByRole("button", { name: "unfold" }).click();
  await nodes.nth(before).waitFor();
  await markedLine(14);
  await nodes.first().locator(".joint").click();
  await nodes.nth(1).waitFor({ state: "detached" });
});

check("the warning's quick fixes lead to the SLD tree too", async () => {
  await editor.open("tour.mgtp");
  await editor.page.locator(".monaco-editor .squiggly-warning").waitFor();
  await editor.goToProblem();
  await editor.fix("Show the SLD tree");
  await editor.heading("Infinite");
});
