// TPTP: the proof of a theorem, and the mistake that a counter-model shows.
import assert from "node:assert/strict";
import { addFiles, check, editor, press, readFromCheckout } from "./suite.mts";

addFiles({
  "undo.tptp": readFromCheckout("tests/trials/tptp/undo.p"),
  "policy.tptp": readFromCheckout("tests/trials/tptp/policy.p"),
});

/** The panel keeps the focus, so the status bar does not tell the line. */
const revealed = (line: number) =>
  editor.page.locator(".active-line-number").getByText(String(line), { exact: true }).waitFor();

check("a theorem's proof is a graph that leads to its formulas", async () => {
  await editor.open("undo.tptp");
  await editor.run("Prove", "Theorem");
  const graph = editor.panel.locator("svg.proof");
  await graph.locator(".contradiction", { hasText: "$false" }).waitFor();
  const lines = readFromCheckout("tests/trials/tptp/undo.p").split("\n");
  const line = lines.findIndex((text) => text.includes(", conjecture,"));
  const name = /\((\w+),/.exec(lines[line] ?? "")?.[1];
  await graph.locator(".formula", { hasText: name }).click();
  await revealed(line + 1);
});

check("a counter-model shows that the carer has the senior role and lacks the junior", async () => {
  await editor.open("policy.tptp");
  await editor.run("Prove", "CounterSatisfiable");
  const roles = editor.panel.getByRole("group", { name: "has_role/2" }).locator("td:last-child");
  await roles.first().waitFor();
  assert.deepEqual(await roles.allInnerTexts(), ["chief", "doctor"]);
  await editor.panel.locator(".premise", { hasText: "has_role(carer(sk2),nurse)" }).click();
  await revealed(6);
  await editor
    .line(/^fof\(carer_reads/)
    .getByText("may", { exact: true })
    .click();
  await editor.hover(editor.page.locator(".monaco-hover", { hasText: "is false, with P = sk2" }));
  await press("Escape");
});
