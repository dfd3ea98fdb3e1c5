// Sends the server each open mgtp.toml, so that an edit of it counts before it is saved.
// The client's selector would also make the server a formatter of TOML, and the like.
import { posix } from "node:path";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";

export function syncProjectFiles(client: LanguageClient): vscode.Disposable {
  function send(method: string, document: vscode.TextDocument): void {
    if (document.uri.scheme !== "file" || posix.basename(document.uri.path) !== "mgtp.toml") {
      return;
    }
    const text = document.getText();
    const { version, languageId } = document;
    const textDocument = { uri: document.uri.toString(), version, languageId, text };
    const params = { textDocument, contentChanges: [{ text }] };
    client.sendNotification(`textDocument/${method}`, params).catch(() => undefined);
  }
  vscode.workspace.textDocuments.forEach((document) => send("didOpen", document));
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument((document) => send("didOpen", document)),
    vscode.workspace.onDidChangeTextDocument(({ document }) => send("didChange", document)),
    vscode.workspace.onDidCloseTextDocument((document) => send("didClose", document)),
  );
}
