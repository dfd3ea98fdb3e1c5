import * as vscode from "vscode";
import type { Location, Range } from "./protocol";

export function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

export function asLocation(location: Location): vscode.Location {
  return new vscode.Location(vscode.Uri.parse(location.uri), asRange(location.range));
}

/** The column that shows `uri`, or else the first. */
export function columnOf(uri: string): vscode.ViewColumn {
  const editor = vscode.window.visibleTextEditors.find((it) => it.document.uri.toString() === uri);
  return editor?.viewColumn ?? vscode.ViewColumn.One;
}

/** The column to the right of `uri`. "Beside" would open yet another when a result has the focus. */
export function columnBeside(uri: string): vscode.ViewColumn {
  const column = columnOf(uri);
  const next = vscode.window.tabGroups.all.find((group) => group.viewColumn > column);
  return next?.viewColumn ?? vscode.ViewColumn.Beside;
}
