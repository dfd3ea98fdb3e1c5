// Why, why not, why there is no model and why it is slow; and exploring a model.
import assert from "node:assert/strict";
import { action, addFiles, check, editor, press, readFromCheckout } from "./suite.mts";

addFiles({
  "round.lp": [
    "town(1..4).",
    "% go(From, To): the next town.",
    "{ go(A,B) : town(B), A != B } = 1 :- town(A).",
    ":- go(A,B), go(C,B), A < C.",
    "far(A) :- go(A,B), B > 4.",
    "#show go/2.",
  ].join("\n"),
  "leave/week.lp": readFromCheckout("tests/trials/explain/roster.lp"),
  "leave/ward-unsat.lp": readFromCheckout("tests/trials/explain/ward-unsat.lp"),
  "leave/mgtp.toml": "[[program]]\nfiles = ['week.lp', 'ward-unsat.lp']\n",
  "library.lp": readFromCheckout("tests/trials/explain/library.lp") + ":- ready(B), lent(B).\n",
  "double.plt": [
    "double(X, Y) :- Y is X + 2.",
    ":- begin_tests(d).",
    "test(two, Y == 4) :- double(2, Y).",
    "test(three, Y == 6) :- double(3, Y).",
    ":- end_tests(d).",
  ].join("\n"),
  "chain.mgtp": "n(0).\nn(X), X < 60 -> n(X + 1).\n",
});

const card = (name: string) => editor.panel.getByRole("group", { name });

const step = (text: string) => editor.panel.locator(".premise", { hasText: text }).first();

/** Waits until a file shows these marks, which the editor draws as the content of a style. */
async function marks(file: string, expected: string[]): Promise<void> {
  const isShown = ([file, expected]: readonly [string, string[]]) => {
    const spans = document.querySelectorAll(`[data-uri$="${file}"] .view-line span`);
    const shown = Array.from(spans, (span) => getComputedStyle(span, "::after").content);
    return expected.every((text) => shown.includes(`"${text}"`));
  };
  await editor.page.waitForFunction(isShown, [file, expected] as const, { polling: 100 });
}

check("an unsatisfiable roster leads to its three leave facts", async () => {
  await editor.open("week.lp");
  await editor.lens(/^Unsatisfiable/).waitFor();
  await editor.command("MGTP: Why Is There No Model?");
  await editor.heading("a conflict of 4 instances");
  await marks("week.lp", ["fails for D = 3"]);
  for (const [nurse, line] of Object.entries({ ann: 5, bob: 6, cat: 9 })) {
    const fact = editor.panel
      .locator(".premise code")
      .getByText(`leave(${nurse},3)`, { exact: true });
    await fact.first().click();
    await editor.page
      .locator('[data-uri$="ward-unsat.lp"] .active-line-number', { hasText: String(line) })
      .waitFor();
  }
  await marks(
    "ward-unsat.lp",
    ["ann", "bob", "cat"].map((nurse) => `in the conflict: leave(${nurse},3)`),
  );
  await editor.panel.getByRole("heading", { name: "Model after a repair" }).waitFor();
});

check(
  "a missing atom leads to its cause, and so does a constraint that a model passes",
  async () => {
    await editor.open("library.lp");
    await editor.run("Models", "2 models");
    await editor.panel.getByPlaceholder("A missing atom").fill("ready(novel)");
    await press("Enter");
    await editor.heading("No model has ready(novel)");
    await step("fails at not lent(novel)").waitFor();
    await editor.panel.locator(".premise code").getByText("lent(novel)", { exact: true }).click();
    await editor.page.locator(".active-line-number", { hasText: "1" }).waitFor();

    await action("Back").click();
    await editor.panel.getByLabel("Why does this model pass").selectOption({ index: 1 });
    await editor.heading("This model passes :- ready(B), lent(B)");
  },
);

check("a model is filtered, drawn, compared and pinned", async () => {
  await editor.open("round.lp");
  await editor.run("Models", "9 models");
  const go = card("go/2");
  assert.deepEqual(await go.locator("th").allTextContents(), ["From", "To", ""]);
  const filter = editor.panel.getByPlaceholder("Filter atoms");
  await filter.fill("From=2");
  await go.getByText("1 atom", { exact: true }).waitFor();
  await filter.clear();

  await action("graph").click();
  assert.deepEqual((await go.locator(".node text").allTextContents()).sort(), ["1", "2", "3", "4"]);
  await action("Next model").click();
  await editor.panel.getByText(/Since the last model: [2-4] atoms added/).waitFor();
  assert.equal(await go.locator(".edge:not(.removed)").count(), 4);
  await action("board").click();
  assert.equal(await go.locator("td").count(), 16);
  assert.equal(await go.locator(".piece:not(.removed)", { hasText: "●" }).count(), 4);

  await editor.panel.getByPlaceholder("A missing atom").fill("go(1,2)");
  await action("Pin as true").click();
  await editor.heading("3 models");
  await action("table").click();
  await action("Pin go(1,2) as false").click();
  await editor.heading("6 models");
  await action("Unpin go(1,2)").click();
  await editor.heading("9 models");
});

check("the best model shows what each weak constraint costs", async () => {
  await editor.open("roster.lp");
  await editor.run("Models", "Optimum 0 4");
  const share = editor.panel.locator(".share", { hasText: "costs 4 at priority 1" });
  await share.getByRole("button", { name: /dislikes.*2@1/ }).click();
  await editor.page.locator(".active-line-number", { hasText: "27" }).waitFor();
  await action("Next model").click();
  await share.waitFor({ state: "detached" });
});

check("each rule shows its instances, and the profile leads to the costliest", async () => {
  await editor.open("round.lp");
  await editor.line(/A\s<\sC\..*12\sinstances/).waitFor();
  await editor.line(/no\sinstance:\snone\sgets\spast\s`B\s>\s4`/).waitFor();
  await editor.command("MGTP: Profile the Rules");
  await editor.heading("28 instances");
  await editor.panel.locator(".cost", { hasText: "A < C" }).getByRole("button").click();
  await editor.page.locator(".active-line-number", { hasText: "4" }).waitFor();
});

check("a long derivation unfolds on demand", async () => {
  await editor.open("chain.mgtp");
  await editor.run("Models", "1 model");
  await action("Why does n(60) hold?").click();
  await editor.heading("holds");
  const fact = editor.panel.locator(".premise code").getByText("n(0)", { exact: true });
  assert.equal(await fact.count(), 0);
  await action("Unfold n(").click();
  await fact.waitFor();
  await press("Enter");
  await fact.waitFor({ state: "detached" });
});

check("a plunit test is listed in the Testing view, and fails there with what came", async () => {
  await editor.open("double.plt");
  await editor.lens(/^Run tests/).waitFor();
  await editor.command("Testing: Focus on Test Explorer View");
  await editor.page.locator(".test-explorer").getByText("double.plt").waitFor();
  await editor.command("Test: Run All Tests");
  await editor.lens(/^failed: expected 6, but got 5/).waitFor();
  await editor.page.locator(".test-explorer").getByText("1/2").waitFor();
  // The later tests need the room.
  await editor.page.locator(".part.panel").waitFor();
  await press("Control+J");
  await editor.page.locator(".part.panel").waitFor({ state: "hidden" });
  await press("Control+B");
  await editor.page.locator(".part.sidebar").waitFor({ state: "hidden" });
});
