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
const REMEMBERED = "languages";

/** Asks once for each file that seems to hold clauses, and remembers the answer. */
export class LanguageOffers {
  private readonly offered = new Set<string>();
  /** A document that comes back with another language was switched by the user. */
  private readonly switched = new WeakSet<vscode.TextDocument>();

  constructor(private readonly memory: vscode.Memento) {}

  /** For a document that is not served, when it opens and when it changes. */
  async consider(document: vscode.TextDocument): Promise<void> {
    const extension = extname(document.fileName).toLowerCase();
    const guess = SHARED_EXTENSIONS[extension];
    if (!guess || document.uri.scheme !== "file") {
      return;
    }
    const isOurs = this.answers()[document.fileName];
    if (isOurs && this.switched.has(document)) {
      await this.remember(document, false);
    } else if (isOurs) {
      await this.take(document, guess.language);
    } else if (
      isOurs === undefined &&
      vscode.workspace.getConfiguration("mgtp").get("suggestLanguage") &&
      !this.offered.has(document.fileName) &&
      guess.evidence.test(document.getText(BEGINNING).slice(0, 20_000))
    ) {
      this.offered.add(document.fileName);
      await this.ask(document, extension, guess);
    }
  }

  private async ask(
    document: vscode.TextDocument,
    extension: string,
    guess: typeof PROLOG,
  ): Promise<void> {
    const settings = vscode.workspace.getConfiguration();
    const inWorkspace = vscode.workspace.workspaceFolders !== undefined;
    const [yes, no, never] = ["This File", "No", "Never Ask"];
    const always = `All ${extension} Files${inWorkspace ? " Here" : ""}`;
    const question = `This file looks like ${guess.name}. Open it as that?`;
    const answer = await vscode.window.showInformationMessage(question, yes, always, no, never);
    if (answer === yes) {
      await this.take(document, guess.language);
      await this.remember(document, true);
    } else if (answer === no) {
      await this.remember(document, false);
    } else if (answer === always) {
      const known = settings.inspect<Record<string, string>>("files.associations");
      const chosen = inWorkspace ? known?.workspaceValue : known?.globalValue;
      const associations = { ...chosen, [`*${extension}`]: guess.language };
      await settings.update("files.associations", associations, !inWorkspace);
    } else if (answer === never) {
      await settings.update("mgtp.suggestLanguage", false, true);
    }
  }

  private async take(document: vscode.TextDocument, language: string): Promise<void> {
    if (!document.isClosed) {
      this.switched.add(await vscode.languages.setTextDocumentLanguage(document, language));
    }
  }

  private answers(): Partial<Record<string, boolean>> {
    return this.memory.get(REMEMBERED, {});
  }

  private async remember(document: vscode.TextDocument, isOurs: boolean): Promise<void> {
    await this.memory.update(REMEMBERED, { ...this.answers(), [document.fileName]: isOurs });
  }
}
