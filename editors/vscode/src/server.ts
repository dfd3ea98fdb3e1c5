// Finds the server, and keeps the connection to it.
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { promisify } from "node:util";
import * as vscode from "vscode";
import { LanguageClient, State, type StaticFeature } from "vscode-languageclient/node";
import { installedTools } from "./handover";
import { SELECTOR } from "./languages";
import { syncProjectFiles } from "./project";
import type { Command, Result, ResultChange, VerdictParams } from "./protocol";
import { messageOf, withoutLinks } from "./text";
import { traceChannel } from "./trace";

export interface Listener {
  /** A lens or a code action was chosen. */
  onCommand(command: Command): Promise<unknown>;
  onResult(result: Result): void;
  onResultChanged(change: ResultChange): void;
  onVerdict(params: VerdictParams): void;
  /** The server has started, stopped or failed. What it said before is void. */
  onState(): void;
}

const HOVER_COMMANDS = ["mgtp.sldTree", "mgtp.relevant", "mgtp.magic"];

const PLUGIN_FEATURE: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { mgtp: true, mgtpCommandLinks: true };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("mgtp");
}

function forServer(): object {
  return { ...settings(), installedTools: installedTools() };
}

export class Server {
  readonly log = vscode.window.createOutputChannel("MGTP", { log: true });
  state: "starting" | "running" | "stopped" = "starting";
  private connection: Promise<LanguageClient | undefined> | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly listener: Listener,
  ) {}

  /** Starts the server on first use. Undefined if that failed, which the user has been told. */
  client(): Promise<LanguageClient | undefined> {
    return (this.connection ??= this.start());
  }

  async request<Reply>(method: string, params: object): Promise<Reply> {
    const client = await this.client();
    if (!client) {
      throw new Error("the server is not running");
    }
    return client.sendRequest<Reply>(method, params);
  }

  async restart(): Promise<void> {
    this.connection = this.stop().then(() => this.start());
    await this.connection;
  }

  async stop(): Promise<void> {
    const client = await this.connection;
    await client?.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
  }

  async configure(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (this.connection && change.affectsConfiguration("mgtp.server.path")) {
      await this.restart();
    } else if (change.affectsConfiguration("mgtp")) {
      await this.sendSettings();
    }
  }

  async sendSettings(): Promise<void> {
    if (this.state === "running") {
      const client = await this.connection;
      await client?.sendNotification("workspace/didChangeConfiguration", { settings: forServer() });
    }
  }

  private program(): string {
    const chosen = settings().get("server.path", "").trim();
    const name = process.platform === "win32" ? "mgtp-lsp.exe" : "mgtp-lsp";
    const bundled = this.context.asAbsolutePath(`bin/${name}`);
    return chosen.replace(/^~(?=[/\\])/, homedir) || (existsSync(bundled) ? bundled : name);
  }

  private async start(): Promise<LanguageClient | undefined> {
    const command = this.program();
    this.enter("starting");
    try {
      // The client library's own report of a missing program does not say what to do.
      await promisify(execFile)(command, ["--version"], { timeout: 60_000 });
      const client = this.createClient(command);
      await client.start();
      return client;
    } catch (error) {
      this.log.error(messageOf(error));
      this.enter("stopped");
      void this.explainFailure(command);
      return undefined;
    }
  }

  private createClient(command: string): LanguageClient {
    const client = new LanguageClient(
      "mgtp",
      "MGTP",
      { command, args: ["--stdio"] },
      {
        documentSelector: SELECTOR,
        outputChannel: this.log,
        traceOutputChannel: traceChannel(this.log),
        markdown: { isTrusted: { enabledCommands: HOVER_COMMANDS } },
        initializationOptions: forServer,
        middleware: {
          executeCommand: (name, values) =>
            this.listener.onCommand({ title: name, command: name, arguments: values }),
        },
      },
    );
    client.registerFeature(PLUGIN_FEATURE);
    client.onNotification("mgtp/result", (result: Result) => this.listener.onResult(result));
    client.onNotification("mgtp/resultChanged", (change: ResultChange) =>
      this.listener.onResultChanged(change),
    );
    client.onNotification("mgtp/verdict", (it: VerdictParams) => this.listener.onVerdict(it));
    let projectFiles: vscode.Disposable | undefined;
    client.onDidChangeState(({ newState }) => {
      projectFiles?.dispose();
      projectFiles = newState === State.Running ? syncProjectFiles(client) : undefined;
      const isStarting = newState === State.Starting;
      this.enter(newState === State.Running ? "running" : isStarting ? "starting" : "stopped");
    });
    return client;
  }

  private enter(state: Server["state"]): void {
    this.state = state;
    this.listener.onState();
  }

  private async explainFailure(command: string): Promise<void> {
    const advice = settings().get("server.path")
      ? "Correct the setting mgtp.server.path, or clear it to use the server inside the extension."
      : "Build it with `cargo build --release`, and put its path in the setting mgtp.server.path.";
    const message = withoutLinks(`Cannot run the MGTP server "${command}". ${advice}`);
    const answer = await vscode.window.showErrorMessage(message, "Open Setting", "Show Log");
    if (answer === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "mgtp.server.path");
    } else if (answer === "Show Log") {
      this.log.show();
    }
  }
}
