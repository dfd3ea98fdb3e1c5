// Takes the pictures of the manual: node screenshot.mts THEME FOLDER
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Editor } from "./editor.mts";

const [theme, folder = "."] = process.argv.slice(2);
const editor = new Editor();

/** The program that the page on debugging starts with, in one file. */
function shop(): string {
  const page = readFileSync(join(import.meta.dirname, "../../../docs/debugging.md"), "utf8");
  const blocks = Array.from(page.matchAll(/```clingo\n% .*\n([^`]*)```/g), (match) => match[1]);
  return blocks.slice(0, 3).join("\n");
}

async function take(name: string, scale: "css" | "device"): Promise<void> {
  await editor.page.mouse.move(0, 0);
  await editor.page.screenshot({ path: join(folder, name), scale });
}

try {
  await editor.start(
    { "shop.lp": shop() },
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
  await take("vscode.png", "device");

  await editor.open("shop.lp");
  await editor.page.setViewportSize({ width: 1280, height: 520 });
  await editor.line(/instances/).waitFor();
  await editor.command("MGTP: Why Is There No Model?");
  await editor.heading("a conflict of");
  await take("conflict.png", "css");
} finally {
  await editor.stop();
}
