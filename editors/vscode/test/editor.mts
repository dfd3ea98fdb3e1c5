// Real VS Code in a browser, with the built .vsix installed in a throw-away profile.
// It needs `code-server` and `chromium` on PATH, and the package in MGTP_VSIX.
import { type ChildProcess, execFile, execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import {
  type Browser,
  type FrameLocator,
  type Locator,
  type Page,
  chromium,
} from "playwright-core";

/** Only a failure waits this long. */
const PATIENCE_MS = Number(process.env.MGTP_PATIENCE_MS ?? 180_000);

/** These only clear the window. Auto-save is off, as it is on the desktop. */
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.editor.restoreViewState": false,
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.editor.enablePreview": false,
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "workbench.reduceMotion": "on",
  "editor.cursorBlinking": "solid",
  "terminal.integrated.gpuAcceleration": "off",
};

/** The command palette takes a second each time, so the commands that every test needs get keys. */
const KEYS = {
  "workbench.action.closeAllGroups": "Control+Alt+1",
  "editor.action.showHover": "Control+Alt+2",
  "workbench.action.quickOpen": "Control+Alt+3",
};

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

async function addressOf(server: ChildProcess): Promise<string> {
  let output = "";
  return new Promise((resolve, reject) => {
    server.stdout?.on("data", (chunk: Buffer) => {
      output += chunk.toString();
      const address = /listening on (http:\S+)\s/.exec(output)?.[1];
      if (address) {
        resolve(address);
      }
    });
    server.on("exit", () => reject(new Error(`code-server has ended:\n${output}`)));
  });
}

export class Editor {
  readonly home = mkdtempSync(join(tmpdir(), "mgtp-vscode-"));
  readonly folder = join(this.home, "examples");
  page!: Page;
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  /** `files` join the examples in the workspace. */
  async start(files: Record<string, string>, settings: object = {}, scale = 1): Promise<void> {
    cpSync(join(import.meta.dirname, "../../../examples"), this.folder, { recursive: true });
    Object.entries(files).forEach(([name, text]) => write(join(this.folder, name), text));
    // A terminal with the focus would swallow our keys.
    const keptFromShell = { "terminal.integrated.commandsToSkipShell": Object.keys(KEYS) };
    this.configure("User", { ...SETTINGS, ...keptFromShell, ...settings });
    this.configure("Machine", {});
    const bindings = Object.entries(KEYS).map(([command, key]) => {
      return { command, key: key.replace("Control", "ctrl").toLowerCase() };
    });
    write(join(this.home, "data", "User", "keybindings.json"), JSON.stringify(bindings));
    const password = randomUUID();
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
    // Without a graphics card, emulating one takes more time than the editor itself.
    const args = ["--disable-gpu", "--disable-software-rasterizer"];
    const serving = this.serve(password);
    const launching = chromium.launch({ executablePath, args, timeout: PATIENCE_MS });
    // Both must have settled before a failure stops them.
    await Promise.allSettled([serving, launching]);
    this.browser = await launching;
    const address = await serving;
    const viewport = { width: 1360, height: 760 };
    this.page = await this.browser.newPage({ viewport, deviceScaleFactor: scale });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.request.post(`${address}login`, { form: { password }, maxRedirects: 0 });
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.folder)}`);
    await this.page.getByRole("treeitem", { name: "abduction.mgtp" }).waitFor();
    await this.page.keyboard.press("Control+B");
  }

  private async serve(password: string): Promise<string> {
    const env = {
      PATH: process.env.PATH,
      HOME: this.home,
      PASSWORD: password,
      EXTENSIONS_GALLERY: "{}",
    };
    const profile = [
      "--user-data-dir",
      join(this.home, "data"),
      "--extensions-dir",
      join(this.home, "extensions"),
    ];
    const installing = [...profile, "--install-extension", process.env.MGTP_VSIX ?? ""];
    await promisify(execFile)("code-server", installing, { env });
    const disabled = [
      "telemetry",
      "update-check",
      "workspace-trust",
      "getting-started-override",
      "proxy",
    ];
    const options = [
      ...profile,
      "--bind-addr",
      "127.0.0.1:0",
      ...disabled.map((it) => `--disable-${it}`),
    ];
    this.server = spawn("code-server", options, {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    return addressOf(this.server);
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid && this.server.exitCode === null) {
      // The whole group: the extension host and the language server too.
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  configure(scope: "User" | "Machine", settings: object): void {
    write(join(this.home, "data", scope, "settings.json"), JSON.stringify(settings));
  }

  /** Repeats an action whose target the editor may redraw, until its effect is seen. */
  async until(effect: Locator, action: () => Promise<unknown>): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (let timeout = 1500; ; timeout *= 2) {
      try {
        await action();
        await effect.first().waitFor({ timeout });
        return;
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
      }
    }
  }

  private async pick(typed: string, label: string): Promise<void> {
    const input = this.page.locator(".quick-input-box input");
    const row = this.page
      .locator(".quick-input-list .label-name")
      .getByText(label, { exact: true });
    await this.until(row.filter({ visible: true }), async () => {
      await this.page.keyboard.press(KEYS["workbench.action.quickOpen"]);
      await input.fill(typed, { timeout: 2000 });
    });
    await row.first().click();
  }

  async command(label: string): Promise<void> {
    await this.pick(`>${label}`, label);
  }

  /** Opens the file as the only one, and discards any edits. */
  async open(name: string): Promise<void> {
    await this.page.keyboard.press("Escape");
    if ((await this.page.locator(".tab").count()) > 0) {
      const discard = this.page.getByRole("button", { name: "Don't Save" });
      const emptied = this.page.locator(".editor-group-container.empty:only-child").first();
      await this.until(discard.or(emptied), () =>
        this.page.keyboard.press(KEYS["workbench.action.closeAllGroups"]),
      );
      if (await discard.isVisible()) {
        await discard.click();
      }
    }
    await this.openBeside(name);
  }

  /** Opens the file in the active group, and keeps the others. */
  async openBeside(name: string): Promise<void> {
    await this.pick(name, name);
    await this.page.locator(`.monaco-editor[data-uri$="${name}"] .view-line`).first().waitFor();
  }

  /** A key that comes before the editor has the focus is lost, so it is pressed until it works. */
  async goToProblem(): Promise<void> {
    await this.until(this.page.locator(".marker-widget"), () => this.page.keyboard.press("F8"));
  }

  /** Opens the hover at the cursor, and waits until it is `wanted`. */
  async hover(wanted: Locator): Promise<void> {
    await this.until(wanted, () => this.page.keyboard.press(KEYS["editor.action.showHover"]));
  }

  /** Takes a code action at the cursor. */
  async fix(title: string): Promise<void> {
    const row = this.page.locator(".action-widget .monaco-list-row", { hasText: title });
    const deadline = Date.now() + PATIENCE_MS;
    // The editor closes the list when diagnostics arrive, so it may have to be opened again.
    for (;;) {
      await this.until(row, async () => {
        await this.page.keyboard.press("Escape");
        await this.page.keyboard.press("Control+.");
      });
      try {
        // Unlike a locator, a handle fails at once if the list has closed.
        const handle = await row.first().elementHandle({ timeout: 1000 });
        // The list ignores the pointer until it has moved.
        await handle.hover({ force: true });
        await handle.click({ timeout: 15_000 });
        return;
      } catch (error) {
        if (Date.now() > deadline) {
          throw error;
        }
      }
    }
  }

  line(text: string | RegExp): Locator {
    return this.page.locator(".view-line", { hasText: text }).first();
  }

  lens(title: string | RegExp): Locator {
    return this.page.locator(".codelens-decoration a").getByText(title, { exact: true }).first();
  }

  toast(text: string): Locator {
    return this.page.locator(".notification-toast", { hasText: text });
  }

  get status(): Locator {
    return this.page.locator('[id="mgtp.mgtp.status"]');
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  /** Clicks a lens, and waits for the panel's heading. */
  async run(lens: string, heading: string): Promise<void> {
    // Where the pointer rests, a tooltip may cover the lens.
    await this.page.mouse.move(0, 0);
    await this.until(this.page.locator("iframe.webview"), () => this.lens(lens).click());
    await this.heading(heading);
  }

  async heading(text: string): Promise<void> {
    await this.panel.locator("main:not(.stale) h1", { hasText: text }).waitFor();
  }

  async cursorAt(line: number): Promise<void> {
    await this.page.locator('[id="status.editor.selection"]', { hasText: `Ln ${line},` }).waitFor();
  }
}
