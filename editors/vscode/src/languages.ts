// Which documents are ours. An extension that another language has is taken only when the user agrees.
import { extname } from "node:path";
import * as vscode from "vscode";

const LANGUAGES = ["mgtp", "tptp", "prolog", "clingo", "asp"];

export const SELECTOR = LANGUAGES.flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

const CLAUSE = /^(:- ?[a-z]|[a-z]\w*(\(.*\))? *(:-|-->)|[a-z]\w*\(.*\)\.\s*$)/m;
const PROLOG = { language: "prolog", name: "Prolog", evidence: CLAUSE };

const SHARED_EXTENSIONS: Partial<Record<string, typeof PROLOG>> = {
  ".pl": PROLOG,
  ".pro": PROLOG,
  ".p": { language: "tptp", name: "TPTP", evidence: /^((cnf|fof|t[fch]f) *\(.*,|include\(')/m },
  ".asp": { language: "clingo", name: "an answer-set program", evidence: CLAUSE },
};

const BEGINNING = new vscode.Range(0, 0, 500, 0);
const offered = new Set<string>();

/** Asks once for each file that seems to hold clauses. */
export async function offerLanguage(document: vscode.TextDocument): Promise<void> {
  const extension = extname(document.fileName).toLowerCase();
  const guess = SHARED_EXTENSIONS[extension];
  const settings = vscode.workspace.getConfiguration();
  if (
    !guess ||
    !settings.get("mgtp.suggestLanguage") ||
    document.uri.scheme !== "file" ||
    isServed(document) ||
    offered.has(document.fileName) ||
    !guess.evidence.test(document.getText(BEGINNING).slice(0, 20_000))
  ) {
    return;
  }
  offered.add(document.fileName);
  const inWorkspace = vscode.workspace.workspaceFolders !== undefined;
  const [once, never] = ["This File", "Don't Ask Again"];
  const always = `All ${extension} Files${inWorkspace ? " Here" : ""}`;
  const question = `This file looks like ${guess.name}. Open it as that?`;
  const answer = await vscode.window.showInformationMessage(question, once, always, never);
  if (answer === once) {
    await vscode.languages.setTextDocumentLanguage(document, guess.language);
  } else if (answer === always) {
    const known = settings.inspect<Record<string, string>>("files.associations");
    const own = inWorkspace ? known?.workspaceValue : known?.globalValue;
    const associations = { ...own, [`*${extension}`]: guess.language };
    await settings.update("files.associations", associations, !inWorkspace);
  } else if (answer === never) {
    await settings.update("mgtp.suggestLanguage", false, true);
  }
}
