// The palette's commands that run something on the active document.
import * as vscode from "vscode";
import { isServed } from "./languages";
import type { Command } from "./protocol";

type Arguments = Record<string, unknown>;

interface DocumentCommand {
  /** The server's. */
  command: string;
  /** Undefined if the user backs out. */
  arguments?: (editor: vscode.TextEditor) => Arguments | Promise<Arguments | undefined>;
}

const STRATEGIES = [
  { label: "auto", description: "Chooses for you" },
  { label: "plain", description: "Splits on any violated clause" },
  { label: "relevant", description: "Splits only on what a goal needs" },
  { label: "extended", description: "A stricter test of relevancy" },
  { label: "magic", description: "Runs the non-Horn magic sets" },
  { label: "sat", description: "For hard finite problems; draws no tree" },
];

async function chooseStrategy(): Promise<Arguments | undefined> {
  const chosen = await vscode.window.showQuickPick(STRATEGIES, { title: "Prove with Strategy" });
  return chosen && { strategy: chosen.label };
}

async function askForGoal(
  editor: vscode.TextEditor,
  title = "Ask a Query",
): Promise<Arguments | undefined> {
  const value = editor.document.getText(editor.selection);
  const options = { title, placeHolder: "path(a, Y)", value };
  const goal = await vscode.window.showInputBox(options);
  return goal ? { goal } : undefined;
}

function goalWith(title: string, fixed: Arguments) {
  return async (editor: vscode.TextEditor): Promise<Arguments | undefined> => {
    const goal = await askForGoal(editor, title);
    return goal && { ...goal, ...fixed };
  };
}

function cursor({ selection }: vscode.TextEditor): Arguments {
  return { position: { line: selection.active.line, character: selection.active.character } };
}

/** In Prolog it is about a goal. Elsewhere the selection, or the word at the cursor, is offered. */
async function askWhyNot({
  document,
  selection,
}: vscode.TextEditor): Promise<Arguments | undefined> {
  const isProlog = document.languageId === "prolog";
  const atCursor = document.getWordRangeAtPosition(selection.active, /-?[a-z]\w*(\([^()]*\))?/);
  const range = selection.isEmpty ? (atCursor ?? selection) : selection;
  const typed = await vscode.window.showInputBox({
    title: "Why Not?",
    prompt: isProlog ? "A goal that has no answer" : "A missing atom, without variables",
    value: document.getText(range),
  });
  return typed ? { [isProlog ? "goal" : "atom"]: typed } : undefined;
}

async function goalToProfile(editor: vscode.TextEditor): Promise<Arguments | undefined> {
  return editor.document.languageId === "prolog" ? askForGoal(editor, "Profile a Goal") : {};
}

/** The query or the looping clause under the cursor, or else a goal that the user types. */
async function goalToDraw(editor: vscode.TextEditor): Promise<Arguments | undefined> {
  const { document, selection } = editor;
  const line = document.lineAt(selection.active.line);
  const query = /^\s*(?=\?-)/.exec(line.text);
  const warning = vscode.languages
    .getDiagnostics(document.uri)
    .find(({ code, range }) => code === "infinite-sld" && range.intersection(line.range));
  const start = query ? line.range.start.translate(0, query[0].length) : warning?.range.start;
  return start && selection.isEmpty
    ? { position: { line: start.line, character: start.character } }
    : askForGoal(editor, "Show the SLD Tree of a Goal");
}

export const DOCUMENT_COMMANDS: Record<string, DocumentCommand> = {
  prove: { command: "prove" },
  proveWith: { command: "prove", arguments: chooseStrategy },
  shrink: { command: "prove", arguments: () => ({ shrink: true }) },
  compare: { command: "compare" },
  models: { command: "models" },
  definiteModels: { command: "models", arguments: () => ({ definite: true }) },
  optimalModels: { command: "models", arguments: () => ({ optimal: true }) },
  projectedModels: { command: "models", arguments: () => ({ project: true }) },
  modelsAsFacts: { command: "models", arguments: () => ({ format: "facts" }) },
  queries: { command: "query" },
  ask: { command: "query", arguments: askForGoal },
  saveAnswers: { command: "query", arguments: goalWith("Save the Answers", { format: "csv" }) },
  countAnswers: { command: "query", arguments: goalWith("Count the Answers", { count: true }) },
  sldTree: { command: "sldTree", arguments: goalToDraw },
  why: { command: "why", arguments: cursor },
  whyNot: { command: "whyNot", arguments: askWhyNot },
  conflict: { command: "conflict" },
  profile: { command: "profile", arguments: goalToProfile },
  test: { command: "test" },
  magic: { command: "magic" },
  adornedMagic: { command: "magic", arguments: () => ({ adorn: true }) },
  clingoMagic: { command: "magic", arguments: () => ({ format: "clingo" }) },
  ground: { command: "ground" },
  instance: { command: "instance" },
  clingo: { command: "handOver" },
  swipl: { command: "handOver" },
  relevant: { command: "relevant" },
};

/** The active one, or the one beside the panel. */
export function sourceEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editors = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
  return editors.find((editor) => isServed(editor.document));
}

export async function prepare(wanted: DocumentCommand): Promise<Command | undefined> {
  const editor = sourceEditor();
  if (!editor) {
    void vscode.window.showInformationMessage("Open a file of clauses first.");
    return undefined;
  }
  const given = wanted.arguments ? await wanted.arguments(editor) : {};
  const command = `mgtp.${wanted.command}`;
  const uri = editor.document.uri.toString();
  return given && { title: command, command, arguments: [{ uri, ...given }] };
}

/** Writes to the place that decides the setting now. */
export async function switchLiveVerdict(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("mgtp");
  const isGlobal = settings.inspect("liveVerdict")?.workspaceValue === undefined;
  await settings.update("liveVerdict", !settings.get("liveVerdict"), isGlobal);
}
