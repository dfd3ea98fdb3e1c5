// Sends commands to the server, shows their progress, and cancels them.
import { setTimeout as delay } from "node:timers/promises";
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
const DOUBLE_CLICK_MS = 500;

export class Runs {
  private readonly cancellers = new Set<() => void>();
  /** The commands that are running or have only just begun, as JSON. */
  private readonly recent = new Map<string, Promise<unknown>>();
  private count = 0;

  constructor(private readonly onChange: () => void) {}

  get isBusy(): boolean {
    return this.cancellers.size > 0;
  }

  /** Each run ends with what it has found so far. */
  cancel(): void {
    this.cancellers.forEach((cancel) => cancel());
  }

  /** After an edit, the same command is another run. */
  allowRepeats(): void {
    this.recent.clear();
  }

  /** Gives the command line's JSON. What is shown arrives as `mgtp/result`. */
  start(client: LanguageClient, command: Command): Promise<unknown> {
    const key = JSON.stringify([command.command, command.arguments]);
    const known = this.recent.get(key);
    if (known) {
      return known;
    }
    const outcome = this.send(client, command);
    this.recent.set(key, outcome);
    void Promise.allSettled([outcome, delay(DOUBLE_CLICK_MS)]).then(() => {
      if (this.recent.get(key) === outcome) {
        this.recent.delete(key);
      }
    });
    return outcome;
  }

  private async send(client: LanguageClient, command: Command): Promise<unknown> {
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
