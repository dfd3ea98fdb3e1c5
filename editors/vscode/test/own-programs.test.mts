// The main job on programs that are not the tour, with the default settings.
import assert from "node:assert/strict";
import { action, check, editor, press, readFromCheckout, startEditor } from "./suite.mts";

const COLOURING = JSON.parse(readFromCheckout("tests/editors/colouring.json")) as {
  program: string[];
  mistakes: { line: string; fix: string }[];
};

startEditor({ "colouring.mgtp": "" });

const type = (text: string) => editor.page.keyboard.type(text);
const markedLine = (number: number) =>
  editor.page.locator(".active-line-number").getByText(String(number), { exact: true }).waitFor();

check("the colouring is written from scratch, and each mistake is mended by a fix", async () => {
  await editor.open("colouring.mgtp");
  await type(`${COLOURING.program.join("\n")}\n`);
  const squiggle = editor.page.locator(".monaco-editor .squiggly-error");
  for (const { line, fix } of COLOURING.mistakes) {
    await type(line);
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
  await editor.open("family.pl");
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
  await press("F8");
  await editor.fix("Show the SLD tree");
  await editor.heading("Infinite");
});
