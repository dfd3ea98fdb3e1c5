// Sends commands to the server, shows their progress, and cancels them.
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LSPErrorCodes,
  type LanguageClient,
  ResponseError,
  WorkDoneProgress,
  WorkDoneProgressCancelNotification,
} from "vscode-languageclient/node";
import type { Command } from "./protocol";
import { messageOf, withoutLinks } from "./text";

/** A quicker run gets no notification. */
const QUIET_MS = 700;

export class Runs {
  private readonly cancellers = new Set<() => void>();
  private count = 0;

  constructor(private readonly onChange: () => void) {}

  get isBusy(): boolean {
    return this.cancellers.size > 0;
  }

  /** Each run ends with what it has found so far. */
  cancel(): void {
    this.cancellers.forEach((cancel) => cancel());
  }

  /** Gives the command line's JSON. What is shown arrives as `mgtp/result`. */
  async start(client: LanguageClient, command: Command): Promise<unknown> {
    const token = `mgtp.vscode.${++this.count}`;
    const cancel = () => {
      void client.sendNotification(WorkDoneProgressCancelNotification.type, { token });
    };
    let title = "MGTP";
    let shown: vscode.Progress<{ message?: string }> | undefined;
    const subscription = client.onProgress(WorkDoneProgress.type, token, (value) => {
      title = value.kind === "begin" ? withoutLinks(value.title) : title;
      shown?.report({ message: withoutLinks(value.message ?? "") });
    });
    const params = { command: command.command, arguments: command.arguments, workDoneToken: token };
    const outcome = client.sendRequest(ExecuteCommandRequest.type, params).catch(report);
    const timer = setTimeout(() => {
      const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
      void vscode.window.withProgress(options, (progress, cancellation) => {
        shown = progress;
        cancellation.onCancellationRequested(cancel);
        return outcome;
      });
    }, QUIET_MS);
    this.cancellers.add(cancel);
    this.onChange();
    try {
      return await outcome;
    } finally {
      clearTimeout(timer);
      subscription.dispose();
      this.cancellers.delete(cancel);
      this.onChange();
    }
  }
}

function report(error: unknown): void {
  if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified) {
    vscode.window.setStatusBarMessage("MGTP: stopped, because the text changed", 4000);
  } else {
    void vscode.window.showErrorMessage(withoutLinks(`MGTP: ${messageOf(error)}`));
  }
}
