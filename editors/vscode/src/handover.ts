// Runs a program in the user's own clingo or SWI-Prolog, in a terminal.
import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import * as vscode from "vscode";
import type { HandOver } from "./protocol";
import { withoutLinks } from "./text";

type Tool = HandOver["tool"];

const TOOLS: Tool[] = ["clingo", "swipl"];

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** It never looks in the current folder, which is the project's, nor takes a batch file. */
function locate(name: string): string | undefined {
  const needsSuffix = process.platform === "win32" && !/\.exe$/i.test(name);
  const file = name.replace(/^~(?=[/\\])/, homedir) + (needsSuffix ? ".exe" : "");
  const folders = /[/\\]/.test(file) ? [] : (process.env.PATH ?? "").split(delimiter);
  const candidates = [file, ...folders.map((folder) => join(folder, file))];
  return candidates.find((path) => isAbsolute(path) && isProgram(path));
}

/** The setting has machine scope, so no workspace can give it. Undefined if it names no program. */
function commandOf(tool: Tool): { program: string; options: string[] } | undefined {
  const setting = vscode.workspace.getConfiguration("mgtp").get<unknown>(`${tool}.command`);
  const [name = tool, ...options] = [setting ?? []].flat().map(String);
  const program = locate(name);
  return program === undefined ? undefined : { program, options };
}

/** Those that the server may offer. */
export function installedTools(): Tool[] {
  return vscode.workspace.isTrusted ? TOOLS.filter(commandOf) : [];
}

function refuse(message: string): void {
  void vscode.window.showErrorMessage(withoutLinks(`MGTP: ${message}`));
}

/** The tool reads the disk. False if a file could not be saved. */
async function save(files: string[]): Promise<boolean> {
  const uris = new Set(files.map((uri) => vscode.Uri.parse(uri).toString()));
  const edited = vscode.workspace.textDocuments.filter(
    (document) => document.isDirty && uris.has(document.uri.toString()),
  );
  return (await Promise.all(edited.map((document) => document.save()))).every(Boolean);
}

export async function handOver(run: HandOver): Promise<void> {
  if (!vscode.workspace.isTrusted) {
    refuse(`${run.tool} runs the program's own code, so trust this workspace first.`);
    return;
  }
  const command = commandOf(run.tool);
  if (!command) {
    refuse(`cannot find ${run.tool}. Install it, or set mgtp.${run.tool}.command.`);
    return;
  }
  // A task has no way to escape a variable, and `${command:…}` would run one of the editor's.
  const expanded = [...run.arguments, run.folder].find((text) => text.includes("${"));
  if (expanded !== undefined) {
    refuse(`VS Code cannot pass on ${expanded}, since it takes "\${" for a variable.`);
    return;
  }
  if (!(await save(run.files))) {
    return;
  }
  const given = [...command.options, ...run.arguments];
  const execution = new vscode.ProcessExecution(command.program, given, { cwd: run.folder });
  const scope = vscode.TaskScope.Workspace;
  const task = new vscode.Task(
    { type: "mgtp", tool: run.tool },
    scope,
    run.title,
    "MGTP",
    execution,
  );
  task.presentationOptions = { focus: true, clear: true };
  await vscode.tasks.executeTask(task);
}
