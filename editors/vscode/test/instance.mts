// An encoding with instances beside it, and no settings.
import { addFiles, check, editor, press } from "./suite.mts";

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
