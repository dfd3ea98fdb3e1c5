export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A notification would turn `[text](command:…)` in a name into a link. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}
