// Which results are still those of the present text, and what their buttons may then do.
import * as vscode from "vscode";
import type { Command, Location, Result, ResultChange } from "./protocol";
import type { Server } from "./server";

export class Results implements vscode.Disposable {
  private readonly states = new Map<number, ResultChange>();
  private readonly changed = new vscode.EventEmitter<ResultChange>();
  readonly onDidChange = this.changed.event;

  constructor(private readonly server: () => Server) {}

  add({ id, uri }: Result): void {
    this.states.set(id, { id, uri, outdated: false });
  }

  update(change: ResultChange): void {
    this.states.set(change.id, change);
    this.changed.fire(change);
  }

  /** The server that watched them has gone. */
  outdateAll(): void {
    this.states.forEach((state) => this.update({ ...state, outdated: true }));
  }

  isOutdated(id: number): boolean {
    return this.states.get(id)?.outdated ?? true;
  }

  /** The command on the file that the result is about now, which saving may have changed. */
  aimed(id: number, command: Command): Command {
    const [given] = (command.arguments ?? []) as object[];
    return { ...command, arguments: [{ ...given, uri: this.states.get(id)?.uri }] };
  }

  /** Where a place in the result is now. Null if its text has changed. */
  async locate(result: number, location: Location): Promise<Location | null> {
    return this.server().request("mgtp/locate", { result, location });
  }

  dispose(): void {
    this.changed.dispose();
  }
}
