// Each open document's verdict, and the marks on its core and its conflict.
import * as vscode from "vscode";
import { asRange } from "./locations";
import type { Mark, Verdict, VerdictParams } from "./protocol";

export class Verdicts implements vscode.Disposable {
  private readonly known = new Map<string, VerdictParams>();
  private readonly mark: vscode.TextEditorDecorationType;
  private readonly conflict = vscode.window.createTextEditorDecorationType({
    after: {
      color: new vscode.ThemeColor("editorWarning.foreground"),
      fontStyle: "italic",
      margin: "0 0.5ch 0 1ch",
    },
  });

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
      const verdict = isWanted ? this.of(editor.document) : undefined;
      editor.setDecorations(this.mark, verdict?.core.map(asRange) ?? []);
      editor.setDecorations(this.conflict, verdict?.marks.map(decoration) ?? []);
    }
  }

  dispose(): void {
    this.mark.dispose();
    this.conflict.dispose();
  }
}

function decoration({ range, text }: Mark): vscode.DecorationOptions {
  return { range: asRange(range), renderOptions: { after: { contentText: text } } };
}
