// Each open document's verdict, and the marks on its core.
import * as vscode from "vscode";
import { asRange } from "./locations";
import type { Verdict, VerdictParams } from "./protocol";

export class Verdicts implements vscode.Disposable {
  private readonly known = new Map<string, VerdictParams>();
  private readonly mark: vscode.TextEditorDecorationType;

  constructor(extension: vscode.Uri) {
    this.mark = vscode.window.createTextEditorDecorationType({
      backgroundColor: new vscode.ThemeColor("mgtp.coreBackground"),
      borderRadius: "3px",
      gutterIconPath: vscode.Uri.joinPath(extension, "media", "core.svg"),
      overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.rangeHighlightForeground"),
      overviewRulerLane: vscode.OverviewRulerLane.Left,
    });
  }

  /** Never one for an older text. */
  of(document: vscode.TextDocument): Verdict | undefined {
    const params = this.known.get(document.uri.toString());
    return (params?.version === document.version && params.verdict) || undefined;
  }

  keep(params: VerdictParams): void {
    this.known.set(params.uri, params);
  }

  forget(document: vscode.TextDocument): void {
    this.known.delete(document.uri.toString());
  }

  clear(): void {
    this.known.clear();
  }

  draw(): void {
    const isWanted = vscode.workspace.getConfiguration("mgtp").get<boolean>("markCore");
    for (const editor of vscode.window.visibleTextEditors) {
      const core = isWanted ? this.of(editor.document)?.core : undefined;
      editor.setDecorations(this.mark, core?.map(asRange) ?? []);
    }
  }

  dispose(): void {
    this.mark.dispose();
  }
}
