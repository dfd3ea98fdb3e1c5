// Shows magic sets or ground rules beside the source, as a read-only document that leads back to it.
import { posix } from "node:path";
import * as vscode from "vscode";
import { asLocation, columnBeside } from "./locations";
import type { Command, Result } from "./protocol";
import type { Results } from "./results";

const SCHEME = "mgtp-magic";
const HEADING_LINES = 2;
const TOP = new vscode.Range(0, 0, 0, 0);

export class MagicSets implements vscode.Disposable {
  /** By the address of the view. */
  private readonly shown = new Map<string, Result>();
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  private readonly lensesChanged = new vscode.EventEmitter<void>();
  private readonly registrations: vscode.Disposable;

  constructor(private readonly results: Results) {
    this.registrations = vscode.Disposable.from(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
        onDidChange: this.changed.event,
        provideTextDocumentContent: (uri) => this.text(uri),
      }),
      vscode.languages.registerDefinitionProvider(
        { scheme: SCHEME },
        { provideDefinition: ({ uri }, { line }) => this.origin(uri, line) },
      ),
      vscode.languages.registerCodeLensProvider(
        { scheme: SCHEME },
        {
          onDidChangeCodeLenses: this.lensesChanged.event,
          provideCodeLenses: ({ uri }) =>
            this.actions(uri).map((action) => new vscode.CodeLens(TOP, action)),
        },
      ),
      results.onDidChange(({ id }) => {
        for (const [address, result] of this.shown) {
          if (result.id === id) {
            this.redraw(vscode.Uri.parse(address));
          }
        }
      }),
    );
  }

  async show(result: Result): Promise<void> {
    const { name } = posix.parse(vscode.Uri.parse(result.uri).path);
    const kind = result.again.command === "mgtp.ground" ? "ground" : "magic";
    const path = `/${name}.${kind}.${result.language === "clingo" ? "lp" : "mgtp"}`;
    const uri = vscode.Uri.from({ scheme: SCHEME, path, query: result.uri });
    this.shown.set(uri.toString(), result);
    this.redraw(uri);
    const options = { viewColumn: columnBeside(result.uri), preserveFocus: true };
    await vscode.window.showTextDocument(uri, options);
  }

  dispose(): void {
    this.registrations.dispose();
  }

  private redraw(uri: vscode.Uri): void {
    this.changed.fire(uri);
    this.lensesChanged.fire();
  }

  private text(uri: vscode.Uri): string {
    const result = this.shown.get(uri.toString());
    if (!result) {
      return "% Run the command again to see this.\n";
    }
    const age = this.results.isOutdated(result.id) ? "OUT OF DATE. " : "";
    const heading = `% ${age}${result.title}: ${result.summary}`.replace(/[\r\n]/g, " ");
    const notes = result.notes.map((note) => `% ${note.text}`);
    return [heading, "", ...result.lines.map((line) => line.text), ...notes, ""].join("\n");
  }

  private actions(uri: vscode.Uri): Command[] {
    const result = this.shown.get(uri.toString());
    if (!result) {
      return [];
    }
    const offered = this.results.isOutdated(result.id) ? [result.again] : result.actions;
    return offered.map((action) => this.results.aimed(result.id, action));
  }

  private async origin(uri: vscode.Uri, line: number): Promise<vscode.Location | undefined> {
    const result = this.shown.get(uri.toString());
    const location = result?.lines[line - HEADING_LINES]?.location;
    const now = location && (await this.results.locate(result.id, location));
    return now ? asLocation(now) : undefined;
  }
}
