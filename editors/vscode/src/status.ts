// The status item: the state of the server, or else the verdict on the active document.
import * as vscode from "vscode";
import type { Verdict } from "./protocol";
import type { Server } from "./server";

const ICONS = {
  satisfiable: "pass",
  unsatisfiable: "circle-slash",
  unknown: "question",
  errors: "error",
};

export function createStatusItem(): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "MGTP";
  return item;
}

export function drawStatus(
  item: vscode.StatusBarItem,
  state: Server["state"] | "busy",
  verdict: Verdict | undefined,
): void {
  const [text, tooltip, command] = describe(state, verdict);
  item.text = text;
  item.tooltip = tooltip;
  item.command = `mgtp.editor.${command}`;
  item.backgroundColor =
    state === "stopped" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
}

function describe(
  state: Server["state"] | "busy",
  verdict: Verdict | undefined,
): [text: string, tooltip: string, command: string] {
  switch (state) {
    case "starting":
      return ["$(loading~spin) MGTP", "The server is starting", "showLog"];
    case "stopped":
      return ["$(error) MGTP", "The server is not running. Click to start it.", "restart"];
    case "busy":
      return ["$(loading~spin) MGTP: running", "Click to stop", "cancel"];
    case "running": {
      if (!verdict) {
        return ["MGTP", "Show commands", "menu"];
      }
      const [decision = ""] = verdict.summary.split(" · ");
      const icon = { success: "pass", failure: "close", neutral: ICONS[verdict.status] }[
        verdict.tone
      ];
      return [`$(${icon}) MGTP: ${decision}`, verdict.summary, "menu"];
    }
  }
}
