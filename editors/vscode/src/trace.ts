// The client library traces only to a log whose level is Trace, whatever mgtp.trace.server says.
import * as vscode from "vscode";

/** A view of `log` whose level follows that setting. */
export function traceChannel(log: vscode.LogOutputChannel): vscode.LogOutputChannel {
  const isOn = () => vscode.workspace.getConfiguration("mgtp").get("trace.server") !== "off";
  const level = () => (isOn() ? vscode.LogLevel.Trace : vscode.LogLevel.Info);
  const onDidChangeLogLevel = (listener: (level: vscode.LogLevel) => void) =>
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("mgtp.trace.server")) {
        listener(level());
      }
    });
  return Object.create(log, {
    logLevel: { get: level },
    onDidChangeLogLevel: { value: onDidChangeLogLevel },
    trace: { value: (message: string) => log.info(message) },
  }) as vscode.LogOutputChannel;
}
