// What the extension and its panel say to each other.
import type { Command, Location, Result, TreeNode, TreeParams } from "../protocol";

export type ToPanel =
  | { kind: "result"; result: Result; isStale: boolean }
  | { kind: "stale" }
  | { kind: "nodes"; request: number; nodes: TreeNode[] }
  | { kind: "failure"; request: number; message: string };

export type FromPanel =
  | { kind: "ready" }
  | { kind: "reveal"; location: Location; takeFocus: boolean }
  | { kind: "run"; command: Command }
  | { kind: "nodes"; request: number; params: TreeParams; withSteps: boolean };
