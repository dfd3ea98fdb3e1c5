// What the test files share: one editor for each file, and short names for its parts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Editor } from "./editor.mts";

export const editor = new Editor();

export function readFromCheckout(path: string): string {
  return readFileSync(join(import.meta.dirname, "../../..", path), "utf8");
}

export function startEditor(files: Record<string, string>, settings?: object): void {
  before(() => editor.start(files, settings));
  after(() => editor.stop());
}

/** Leaves a picture of the editor in the folder MGTP_SCREENSHOTS, if that is set. */
export function check(name: string, body: () => Promise<void>): void {
  void test(name, async () => {
    try {
      await body();
    } finally {
      const folder = process.env.MGTP_SCREENSHOTS;
      if (folder) {
        await editor.page.screenshot({ path: join(folder, `${name.replace(/\W+/g, "-")}.png`) });
      }
    }
  });
}

export const branch = (text: string) =>
  editor.panel
    .getByRole("treeitem")
    .filter({ has: editor.panel.locator(".case", { hasText: text }) });
export const press = (key: string) => editor.page.keyboard.press(key);
export const action = (name: string) => editor.panel.getByRole("button", { name }).first();
export const language = (name: string) =>
  editor.page.locator('[id="status.editor.mode"]', { hasText: name }).waitFor();
