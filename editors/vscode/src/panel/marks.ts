// Marks the clause and the goal of the present step of an SLD tree, as a debugger would.
import * as vscode from "vscode";
import { asRange } from "../locations";
import type { Location } from "../protocol";

export class StepMarks implements vscode.Disposable {
  private readonly clause = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.stackFrameHighlightBackground"),
  });
  private readonly goal = vscode.window.createTextEditorDecorationType({
    border: "1px solid",
    borderColor: new vscode.ThemeColor("focusBorder"),
    borderRadius: "3px",
  });

  show(clause?: Location, goal?: Location): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const inside = (location?: Location) =>
        location?.uri === editor.document.uri.toString() ? [asRange(location.range)] : [];
      editor.setDecorations(this.clause, inside(clause));
      editor.setDecorations(this.goal, inside(goal));
    }
  }

  clear(): void {
    this.show();
  }

  dispose(): void {
    this.clause.dispose();
    this.goal.dispose();
  }
}
