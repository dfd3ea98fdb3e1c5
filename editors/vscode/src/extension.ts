// Joins the parts. The server starts with the first document that needs it.
import * as vscode from "vscode";
import { DOCUMENT_COMMANDS, prepare, sourceEditor, switchLiveVerdict } from "./commands";
import { handOver } from "./handover";
import { chooseInstance } from "./instance";
import { LanguageOffers, isServed } from "./languages";
import { MagicSets } from "./magic";
import { Panel } from "./panel/panel";
import type { Command, HandOver, TreeNode, TreeParams, TreeResult } from "./protocol";
import { Results } from "./results";
import { Runs } from "./runs";
import { Server } from "./server";
import { createStatusItem, drawStatus } from "./status";
import { askForTable } from "./tables";
import { Testing } from "./testing";
import { Verdicts } from "./verdicts";

let stopServer: (() => Promise<void>) | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const status = createStatusItem();
  const verdicts = new Verdicts(context.extensionUri);
  const results: Results = new Results(() => server);
  const offers = new LanguageOffers(context.globalState);
  const magicSets = new MagicSets(results);
  const runs = new Runs(redraw);
  const panel = new Panel(context.extensionUri, results, { run, nodes });
  const server = new Server(context, {
    onCommand: run,
    onResult(result) {
      results.add(result);
      if (result.language) {
        void magicSets.show(result);
      } else {
        panel.show(result);
      }
    },
    onResultChanged: (change) => results.update(change),
    onVerdict(params) {
      verdicts.keep(params);
      redraw();
    },
    onState() {
      verdicts.clear();
      results.outdateAll();
      redraw();
    },
  });
  const testing = new Testing({ client: () => server.client(), run, cancel: () => runs.cancel() });
  stopServer = () => server.stop();

  async function run(command: Command | undefined): Promise<unknown> {
    if (command?.command === "mgtp.liveVerdict") {
      return switchLiveVerdict();
    }
    const client = command && (await server.client());
    if (command && !client) {
      await server.restart();
    }
    const [target] = (command?.arguments ?? []) as { uri: string; format?: string }[];
    if (client && target && command.command === "mgtp.instance") {
      return chooseInstance(vscode.Uri.parse(target.uri), (given) =>
        runs.start(client, { ...command, arguments: [{ ...target, ...given }] }),
      );
    }
    if (client && command.command === "mgtp.handOver") {
      const described = (await runs.start(client, command)) as HandOver | undefined;
      return described && handOver(described);
    }
    if (client && target?.format && command.command === "mgtp.query") {
      const file = await askForTable(vscode.Uri.parse(target.uri));
      return file && runs.start(client, { ...command, arguments: [{ ...target, ...file }] });
    }
    return client && runs.start(client, command);
  }

  async function nodes(params: TreeParams): Promise<TreeNode[]> {
    return (await server.request<TreeResult>("mgtp/tree", params)).nodes;
  }

  function redraw(): void {
    verdicts.draw();
    const editor = sourceEditor();
    drawStatus(status, runs.isBusy ? "busy" : server.state, editor && verdicts.of(editor.document));
    if (editor || runs.isBusy) {
      status.show();
    } else {
      status.hide();
    }
  }

  function notice(document: vscode.TextDocument): void {
    void (isServed(document) ? server.client() : offers.consider(document));
    testing.notice(document);
    redraw();
  }

  const commands: Record<string, () => unknown> = {
    toggleLiveVerdict: switchLiveVerdict,
    cancel: () => runs.cancel(),
    showResult: () => panel.focus(),
    menu: () => vscode.commands.executeCommand("workbench.action.quickOpen", ">MGTP: "),
    restart: () => server.restart(),
    showLog: () => server.log.show(),
  };
  for (const [name, wanted] of Object.entries(DOCUMENT_COMMANDS)) {
    commands[name] = async () => run(await prepare(wanted));
  }

  context.subscriptions.push(
    status,
    verdicts,
    results,
    magicSets,
    panel,
    testing,
    server.log,
    ...Object.entries(commands).map(([name, action]) =>
      vscode.commands.registerCommand(`mgtp.editor.${name}`, action),
    ),
    vscode.window.onDidChangeActiveTextEditor(redraw),
    vscode.window.onDidChangeVisibleTextEditors(redraw),
    vscode.workspace.onDidOpenTextDocument(notice),
    vscode.workspace.onDidCloseTextDocument((document) => verdicts.forget(document)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && isServed(document)) {
        runs.allowRepeats();
        testing.notice(document);
        redraw();
      } else if (contentChanges.length > 0) {
        void offers.consider(document);
      }
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.sendSettings()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      void server.configure(change);
      redraw();
    }),
  );
  vscode.workspace.textDocuments.forEach(notice);
}

export async function deactivate(): Promise<void> {
  await stopServer?.();
}
