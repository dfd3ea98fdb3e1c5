// What the extension and its panel say to each other.
import type { Command, Location, Result, TreeNode, TreeParams } from "../protocol";

export type ToPanel =
  | { kind: "result"; result: Result; isStale: boolean }
  | { kind: "age"; result: number; isStale: boolean }
  | { kind: "refusal"; message: string }
  | { kind: "nodes"; request: number; nodes: TreeNode[] }
  | { kind: "failure"; request: number; message: string };

export type FromPanel =
  | { kind: "ready" }
  | { kind: "reveal"; result: number; location: Location; takeFocus: boolean }
  | { kind: "step"; result: number; clause: Location | undefined; goal: Location | undefined }
  | { kind: "run"; result: number; command: Command }
  | { kind: "again"; result: number; command: Command }
  | { kind: "nodes"; request: number; params: TreeParams; withSteps: boolean };
