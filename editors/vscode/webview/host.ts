// The page's line to the extension.
import type { FromPanel, ToPanel } from "../src/panel/messages";
import type { Command, Location, TreeNode, TreeParams } from "../src/protocol";

const api = acquireVsCodeApi();
const waiting = new Map<number, { resolve(nodes: TreeNode[]): void; reject(error: Error): void }>();
let requests = 0;
/** The id of the result on show. */
let result = 0;

function post(message: FromPanel): void {
  api.postMessage(message);
}

export function setShown(id: number): void {
  result = id;
}

export function run(command: Command): void {
  post({ kind: "run", result, command });
}

/** The one command that an outdated result still runs. */
export function runAgain(command: Command): void {
  post({ kind: "again", result, command });
}

export function reveal(location: Location, takeFocus = false): void {
  post({ kind: "reveal", result, location, takeFocus });
}

export function markStep(clause: Location | undefined, goal: Location | undefined): void {
  post({ kind: "step", result, clause, goal });
}

export function fetchNodes(params: TreeParams, withSteps = false): Promise<TreeNode[]> {
  return new Promise((resolve, reject) => {
    waiting.set(++requests, { resolve, reject });
    post({ kind: "nodes", request: requests, params, withSteps });
  });
}

export function listen(onNews: (message: Exclude<ToPanel, { request: number }>) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
    if (!("request" in data)) {
      onNews(data);
      return;
    }
    if (data.kind === "nodes") {
      waiting.get(data.request)?.resolve(data.nodes);
    } else {
      waiting.get(data.request)?.reject(new Error(data.message));
    }
    waiting.delete(data.request);
  });
  post({ kind: "ready" });
}
