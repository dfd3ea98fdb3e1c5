// The extension's side of the result panel. The page itself is in webview/.
import * as vscode from "vscode";
import { asLocation, columnBeside, columnOf } from "../locations";
import type { Command, Location, Result, TreeNode, TreeParams } from "../protocol";
import type { Results } from "../results";
import { messageOf } from "../text";
import { StepMarks } from "./marks";
import type { FromPanel, ToPanel } from "./messages";

export interface PanelServices {
  run(command: Command): Promise<unknown>;
  nodes(params: TreeParams): Promise<TreeNode[]>;
}

export class Panel implements vscode.Disposable {
  private view: vscode.WebviewPanel | undefined;
  private last: Result | undefined;
  private isReady = false;
  private readonly marks = new StepMarks();
  /** Of several quick steps, only the last is marked. */
  private steps = 0;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly results: Results,
    private readonly services: PanelServices,
  ) {
    results.onDidChange(({ id, outdated }) => {
      this.post({ kind: "age", result: id, isStale: outdated });
      this.marks.clear();
    });
  }

  /** Leaves the focus where it is, since the user may be typing. */
  show(result: Result): void {
    this.last = result;
    this.marks.clear();
    this.postLast();
    this.open(result, true);
  }

  focus(): void {
    if (this.last) {
      this.open(this.last, false);
    } else {
      void vscode.window.showInformationMessage("There is no result yet. Try MGTP: Prove.");
    }
  }

  dispose(): void {
    this.view?.dispose();
    this.marks.dispose();
  }

  private open(result: Result, preserveFocus: boolean): void {
    this.view ??= this.create(columnBeside(result.uri), preserveFocus);
    this.view.title = result.title;
    if (!this.view.visible || !preserveFocus) {
      this.view.reveal(this.view.viewColumn, preserveFocus);
    }
  }

  private create(viewColumn: vscode.ViewColumn, preserveFocus: boolean): vscode.WebviewPanel {
    const files = vscode.Uri.joinPath(this.extension, "dist");
    const view = vscode.window.createWebviewPanel(
      "mgtp.result",
      "MGTP",
      { viewColumn, preserveFocus },
      { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [files] },
    );
    view.iconPath = vscode.Uri.joinPath(this.extension, "media", "tree.svg");
    view.webview.html = page(view.webview, files);
    view.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    view.onDidDispose(() => {
      this.view = undefined;
      this.isReady = false;
      this.marks.clear();
    });
    return view;
  }

  private post(message: ToPanel): void {
    if (this.isReady) {
      void this.view?.webview.postMessage(message);
    }
  }

  private postLast(): void {
    if (this.last) {
      const isStale = this.results.isOutdated(this.last.id);
      this.post({ kind: "result", result: this.last, isStale });
    }
  }

  private async reveal(result: number, shown: Location, takeFocus: boolean): Promise<void> {
    const location = await this.results.locate(result, shown).catch(() => null);
    if (!location) {
      this.post({ kind: "refusal", message: "That place has changed since this ran." });
      return;
    }
    const { uri, range } = asLocation(location);
    const options = { viewColumn: columnOf(location.uri), preserveFocus: !takeFocus };
    const editor = await vscode.window.showTextDocument(uri, options);
    editor.selection = new vscode.Selection(range.end, range.start);
    editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  private async step(result: number, ...shown: (Location | undefined)[]): Promise<void> {
    const number = ++this.steps;
    const locate = async (location?: Location) =>
      (location && (await this.results.locate(result, location).catch(() => null))) ?? undefined;
    const [clause, goal] = await Promise.all(shown.map(locate));
    const line = clause ?? goal;
    if (line && number === this.steps) {
      const { uri, range } = asLocation(line);
      const options = { viewColumn: columnOf(line.uri), preserveFocus: true };
      const editor = await vscode.window.showTextDocument(uri, options);
      editor.selection = new vscode.Selection(range.start, range.start);
      editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
    if (number === this.steps) {
      this.marks.show(line, goal);
    }
  }

  private async receive(message: FromPanel): Promise<void> {
    switch (message.kind) {
      case "ready":
        this.isReady = true;
        this.postLast();
        break;
      case "run":
      case "again":
        if (message.kind === "run" && this.results.isOutdated(message.result)) {
          this.post({
            kind: "refusal",
            message: "This result is out of date. Run it again first.",
          });
        } else {
          await this.services.run(this.results.aimed(message.result, message.command));
        }
        break;
      case "reveal":
        await this.reveal(message.result, message.location, message.takeFocus);
        break;
      case "step":
        await this.step(message.result, message.clause, message.goal);
        break;
      case "nodes":
        try {
          const found = await this.services.nodes(message.params);
          const nodes = message.withSteps ? found : found.map((node) => ({ ...node, steps: [] }));
          this.post({ kind: "nodes", request: message.request, nodes });
        } catch (error) {
          this.post({ kind: "failure", request: message.request, message: messageOf(error) });
        }
    }
  }
}

function page(webview: vscode.Webview, files: vscode.Uri): string {
  const address = (name: string) =>
    webview.asWebviewUri(vscode.Uri.joinPath(files, name)).toString();
  const policy = [
    "default-src 'none'",
    `style-src ${webview.cspSource}`,
    `script-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <title>MGTP</title>
    <link rel="stylesheet" href="${address("panel.css")}">
  </head>
  <body><script src="${address("panel.js")}"></script></body>
</html>`;
}
