// The tour with its warning, its live verdict and its proof: node screenshot.mts THEME OUTPUT
import { Editor } from "./editor.mts";

const [theme, path] = process.argv.slice(2);
const editor = new Editor();
try {
  await editor.start(
    {},
    { "workbench.colorTheme": theme, "editor.wordWrap": "on", "editor.lightbulb.enabled": "off" },
    1.5,
  );
  await editor.open("tour.mgtp");
  await editor.run("Prove", "Unsatisfiable");
  await editor.panel.getByRole("treeitem").last().waitFor();
  await editor.page.locator(".monaco-editor .squiggly-warning").waitFor();
  await editor.line(/^storm/).click();
  await editor.goToProblem();
  await editor.lens(/^Unsatisfiable/).waitFor();
  await editor.page.mouse.move(0, 0);
  await editor.page.screenshot({ path });
} finally {
  await editor.stop();
}
