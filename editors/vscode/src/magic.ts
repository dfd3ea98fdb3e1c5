// Shows magic sets beside the source, as a read-only document whose clauses lead back to it.
import { posix } from "node:path";
import * as vscode from "vscode";
import { asLocation, columnBeside } from "./locations";
import type { Result } from "./protocol";

const SCHEME = "mgtp-magic";
const HEADING_LINES = 2;

export class MagicSets implements vscode.Disposable {
  private readonly results = new Map<string, Result>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly lensesChanged = new vscode.EventEmitter<void>();
  private readonly registrations = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: this.changed.event,
      provideTextDocumentContent: (uri) => text(this.results.get(uri.toString())),
    }),
    vscode.languages.registerDefinitionProvider(
      { scheme: SCHEME },
      {
        provideDefinition: ({ uri }, { line }) => {
          const location = this.results.get(uri.toString())?.lines[line - HEADING_LINES]?.location;
          return location && asLocation(location);
        },
      },
    ),
    vscode.languages.registerCodeLensProvider(
      { scheme: SCHEME },
      {
        onDidChangeCodeLenses: this.lensesChanged.event,
        provideCodeLenses: ({ uri }) =>
          this.results
            .get(uri.toString())
            ?.actions.map((action) => new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), action)),
      },
    ),
  );

  async show(result: Result): Promise<void> {
    const { name } = posix.parse(vscode.Uri.parse(result.uri).path);
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}.magic.mgtp`, query: result.uri });
    this.results.set(uri.toString(), result);
    this.changed.fire(uri);
    this.lensesChanged.fire();
    const options = { viewColumn: columnBeside(result.uri), preserveFocus: true };
    await vscode.window.showTextDocument(uri, options);
  }

  dispose(): void {
    this.registrations.dispose();
  }
}

function text(result: Result | undefined): string {
  if (!result) {
    return "% Run Magic sets again to see them.\n";
  }
  const heading = `% ${result.title}: ${result.summary}`.replace(/[\r\n]/g, " ");
  return [heading, "", ...result.lines.map((line) => line.text), ""].join("\n");
}
