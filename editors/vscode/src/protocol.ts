// What the server adds to LSP, as docs/protocol.md describes it. Any string may be a user's text.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export interface Command {
  title: string;
  command: string;
  arguments?: unknown[];
}

export interface Line {
  text: string;
  location?: Location;
}

export type Tone = "success" | "failure" | "neutral";

export interface Result {
  id: number;
  uri: string;
  command: string;
  arguments: Record<string, unknown>;
  title: string;
  summary: string;
  state: "done" | "cut" | "failed";
  tone: Tone;
  lines: Line[];
  language?: "mgtp" | "clingo";
  notes: Line[];
  core?: Line[];
  tree?: number;
  sldTree?: SldNode[];
  models?: Model[];
  queries?: Query[];
  derivation?: Step[];
  table?: Table;
  actions: Command[];
  again: Command;
}

export interface ResultChange {
  id: number;
  uri: string;
  outdated: boolean;
}

export interface Table {
  columns: string[];
  rows: string[][];
}

export interface Model {
  atoms: string[];
  extended: boolean;
  grids: Grid[];
  cost: number[];
  explainable: boolean;
  identity: Record<string, unknown>;
}

export interface Grid {
  title: string;
  from: number;
  to: number;
  rows: { label: string; values: [number, number][] }[];
}

export interface Query {
  goal: string;
  location?: Location;
  exhausted: boolean;
  variables: string[];
  answers: { values: string[]; assumed: string[]; explain: Command | null }[];
  error: string | null;
}

export interface Step extends Line {
  depth: number;
  reason: string;
}

export interface Verdict {
  status: "satisfiable" | "unsatisfiable" | "unknown" | "errors";
  summary: string;
  tone: Tone;
  core: Range[];
}

export interface VerdictParams {
  uri: string;
  version: number;
  verdict: Verdict | null;
}

export interface TreeParams {
  tree: number;
  node: number;
  limit: number;
}

export interface TreeNode {
  id: number;
  assumed: string | null;
  steps: Line[];
  omittedSteps: number;
  kind: "split" | "closed" | "model" | "open";
  end: Line;
  leaves: number;
  children: number[];
}

export interface SldNode {
  key: string;
  depth: number;
  nesting: number;
  goals: string[];
  selected?: Location;
  clause?: Location;
  step: string;
  unifier: string[];
  end?: "answer" | "fail" | "cut" | "loop" | "open";
  note?: string;
  bindings: string[];
  ancestor?: number;
  reached: boolean;
  unfold?: Command;
}
