// Lists the plunit tests of open Prolog files in the Testing view, and runs them there.
import * as vscode from "vscode";
import { CodeLensRequest, type LanguageClient } from "vscode-languageclient/node";
import type { Command } from "./protocol";

/** The arguments of `mgtp.test`. */
interface Target {
  uri: string;
  unit: string;
  name?: string;
}

/** One of the `tests` that `mgtp test --json` prints. */
interface TestResult {
  unit: string;
  name: string;
  outcome: "passed" | "failed" | "blocked" | "unsupported" | "unknown";
  message?: string;
  expected?: string;
  found?: string;
  output?: string;
}

interface Host {
  client(): Promise<LanguageClient | undefined>;
  run(command: Command): Promise<unknown>;
  cancel(): void;
}

const BETWEEN_KEYS_MS = 500;

export class Testing {
  readonly controller = vscode.tests.createTestController("mgtp.plunit", "plunit");
  private readonly targets = new WeakMap<vscode.TestItem, Target>();
  private readonly timers = new Map<string, NodeJS.Timeout>();

  constructor(private readonly host: Host) {
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) =>
      this.runAll(request, token),
    );
  }

  dispose(): void {
    this.timers.forEach((timer) => clearTimeout(timer));
    this.controller.dispose();
  }

  /** Lists the document's tests anew, once the typing has paused. */
  notice(document: vscode.TextDocument): void {
    if (document.languageId === "prolog") {
      const key = document.uri.toString();
      clearTimeout(this.timers.get(key));
      // A request that an edit has overtaken fails, and the next one takes its place.
      const list = () => void this.list(document).catch(() => undefined);
      this.timers.set(key, setTimeout(list, BETWEEN_KEYS_MS));
    }
  }

  /** The server's lenses say where the units and the tests are. */
  private async list(document: vscode.TextDocument): Promise<void> {
    const client = await this.host.client();
    const textDocument = { uri: document.uri.toString() };
    const lenses = await client?.sendRequest(CodeLensRequest.type, { textDocument });
    const label = vscode.workspace.asRelativePath(document.uri);
    const file = this.controller.createTestItem(textDocument.uri, label, document.uri);
    for (const { command, range } of lenses ?? []) {
      const [target] = command?.command === "mgtp.test" ? (command.arguments as Target[]) : [];
      const parent = target?.name === undefined ? file : file.children.get(target.unit);
      const name = target?.name ?? target?.unit;
      if (target && name !== undefined && parent && !parent.children.get(name)) {
        const item = this.controller.createTestItem(name, name, document.uri);
        item.range = new vscode.Range(range.start.line, 0, range.start.line, 0);
        this.targets.set(item, target);
        parent.children.add(item);
      }
    }
    if (file.children.size > 0) {
      this.controller.items.add(file);
    } else {
      this.controller.items.delete(file.id);
    }
  }

  private async runAll(request: vscode.TestRunRequest, token: vscode.CancellationToken) {
    const run = this.controller.createTestRun(request);
    const subscription = token.onCancellationRequested(() => this.host.cancel());
    const chosen = request.include ?? members(this.controller.items);
    const items = chosen.flatMap((item) => (item.parent ? [item] : members(item.children)));
    try {
      for (const item of items.filter((item) => !request.exclude?.includes(item))) {
        if (!token.isCancellationRequested) {
          await this.runOne(run, item);
        }
      }
    } finally {
      subscription.dispose();
      run.end();
    }
  }

  /** The item is a unit or a test. */
  private async runOne(run: vscode.TestRun, item: vscode.TestItem): Promise<void> {
    const tests = item.children.size > 0 ? members(item.children) : [item];
    tests.forEach((test) => run.started(test));
    const command = { title: "Run", command: "mgtp.test", arguments: [this.targets.get(item)] };
    const report = (await this.host.run(command)) as { tests?: TestResult[] } | undefined;
    for (const test of tests) {
      // Several tests may have one name. The first that did not pass speaks for them.
      const namesakes = report?.tests?.filter(({ name }) => name === test.id) ?? [];
      record(run, test, namesakes.find(({ outcome }) => outcome !== "passed") ?? namesakes[0]);
    }
  }
}

function members(collection: vscode.TestItemCollection): vscode.TestItem[] {
  return [...collection].map(([, item]) => item);
}

function record(run: vscode.TestRun, test: vscode.TestItem, result: TestResult | undefined): void {
  const message = new vscode.TestMessage(result?.message ?? "It was not run: see the results.");
  if (result?.expected !== undefined && result.found !== undefined) {
    message.expectedOutput = result.expected;
    message.actualOutput = result.found;
  }
  if (result?.output) {
    // The view is a terminal, which would act on control characters.
    const inert = result.output.replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
    run.appendOutput(inert.replaceAll("\n", "\r\n"), undefined, test);
  }
  if (result?.outcome === "passed") {
    run.passed(test);
  } else if (result?.outcome === "blocked") {
    run.skipped(test);
  } else if (result?.outcome === "failed") {
    run.failed(test, message);
  } else {
    run.errored(test, message);
  }
}
