// What the topics share: the editor, and short names for its parts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { Editor } from "./editor.mts";

export const editor = new Editor();

export function readFromCheckout(path: string): string {
  return readFileSync(join(import.meta.dirname, "../../..", path), "utf8");
}

const files: Record<string, string> = {};

/** Puts files in the workspace, beside the examples. */
export function addFiles(added: Record<string, string>): void {
  Object.assign(files, added);
}

// A hook outside any test starts at once, so it first lets every topic add its files.
before(async () => {
  await setImmediate();
  await editor.start(files);
});
after(() => editor.stop());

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
