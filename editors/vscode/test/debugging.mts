// Why, why not, why there is no model and why it is slow; and exploring a model.
import assert from "node:assert/strict";
import { action, addFiles, check, editor, press } from "./suite.mts";

addFiles({
  "round.lp": [
    "town(1..4).",
    "% go(From, To): the next town.",
    "{ go(A,B) : town(B), A != B } = 1 :- town(A).",
    ":- go(A,B), go(C,B), A < C.",
    "far(A) :- go(A,B), B > 4.",
    "#show go/2.",
  ].join("\n"),
  "chain.mgtp": "n(0).\nn(X), X < 60 -> n(X + 1).\n",
});

const card = (name: string) => editor.panel.getByRole("group", { name });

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
