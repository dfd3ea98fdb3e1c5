// The standard types of LSP as they are sent. The webview cannot import the client library's.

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
