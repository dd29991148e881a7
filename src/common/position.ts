// A place in a ruleset's files.

export interface Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export function startOf(file: string): Position {
  return { file, line: 1, column: 1 };
}
