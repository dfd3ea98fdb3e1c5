// Asks where to save a table of answers. The server writes it, a row at a time.
import * as vscode from "vscode";

/** The arguments of `mgtp.query` that name the file. Undefined if the user backs out. */
export async function askForTable(
  program: vscode.Uri,
): Promise<{ output: string; format: string } | undefined> {
  const isFile = program.scheme === "file";
  const chosen = await vscode.window.showSaveDialog({
    title: "Save the Answers",
    filters: { Table: ["csv", "tsv"] },
    ...(isFile && { defaultUri: vscode.Uri.joinPath(program, "..", "answers.csv") }),
  });
  return (
    chosen && { output: chosen.toString(), format: /\.tsv$/i.test(chosen.path) ? "tsv" : "csv" }
  );
}
