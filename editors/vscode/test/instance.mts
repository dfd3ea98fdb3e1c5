// An encoding with instances beside it, and no settings.
import { action, addFiles, check, editor, press } from "./suite.mts";

addFiles({
  "sums/sums.lp": "#const n = 1.\nsum(X+n) :- item(X).\n:- not sum(_).\n",
  "sums/small.lp": "item(1).\n",
  "sums/large.lp": "item(20).\n",
});

async function choose(lens: string, label: string): Promise<void> {
  const row = editor.page.locator(".quick-input-list .label-name").getByText(label);
  await editor.until(row.filter({ visible: true }), () => editor.lens(lens).click());
  await row.click();
}

check("a lens chooses the instance and a constant, and the result names them", async () => {
  await editor.open("sums.lp");
  await editor.lens("Needs an instance").waitFor();
  await choose("Choose an instance", "large.lp");
  await choose("Instance: large.lp", "Set n…");
  await editor.page.getByText("The Value of n").waitFor();
  await editor.page.locator(".quick-input-box input").fill("3");
  await press("Enter");
  await editor.lens("Instance: large.lp, n=3").waitFor();
  await editor.run("Models", "with large.lp, n=3");
});

addFiles({
  "towns/mgtp.toml": '[facts]\nroad = "roads.csv"\n',
  "towns/roads.csv": "bonn;Bad Ems\nBad Ems;mainz\n",
  "towns/towns.lp": "#external toll.\nback(Y,X) :- road(X,Y), toll.\nback(Y,X)?\n",
});

check("an external is set, and the answers over a table are saved from the panel", async () => {
  await editor.open("towns.lp");
  await choose("Set the externals", "Set an external atom…");
  await editor.page.getByText("Which Atom?").waitFor();
  await press("Enter");
  await editor.page.getByText("The Value of toll").waitFor();
  await press("Enter");
  await editor.lens("With: toll=true").waitFor();
  await editor.run("Run", "2 answers in every model");
  await action("Save all answers as a table").click();
  await editor.page.getByText("Save the Answers").waitFor();
  await editor.page.getByRole("button", { name: "OK", exact: true }).click();
  await editor.panel.getByText(/saved in .*answers\.csv/).waitFor();
});
