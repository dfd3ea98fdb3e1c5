// Reads just enough of printed atoms and clauses to colour them and lay them out.
import { element } from "./dom";

const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\p{L}\p{M}\p{N}_$]+|:-|->|./gsu;

/** The rest of a longer text is left out: a list may have a million items. */
const MAX_SHOWN = 2000;

function kindOf(token: string, next: string | undefined, depth: number): string | undefined {
  if (/^(:-|->|;|not|false|true)$/.test(token)) {
    return "keyword";
  } else if (/^\d/.test(token)) {
    return "number";
  } else if (/^[\p{Lu}_]/u.test(token)) {
    return "variable";
  } else if (/^["']/.test(token)) {
    return "string";
  }
  return /^\p{L}/u.test(token) && (next === "(" || depth === 0) ? "predicate" : undefined;
}

/** `depth` is 1 for a term that stands inside an atom. */
export function code(text: string, depth = 0): HTMLElement {
  const made = element("code", "");
  const tokens = text.slice(0, MAX_SHOWN).match(TOKEN) ?? [];
  tokens.forEach((token, index) => {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    const kind = kindOf(token, tokens[index + 1], depth);
    made.append(kind ? element("span", kind, token) : token);
    // A narrow panel may break a term here, and never inside a name.
    if (token === ",") {
      made.append(element("wbr", ""));
    }
  });
  made.append(text.length > MAX_SHOWN ? "…" : "");
  made.normalize();
  return made;
}

export interface Atom {
  text: string;
  name: string;
  values: string[];
}

export function parseAtom(text: string): Atom {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(TOKEN)) {
    depth -= ")]}".includes(token) ? 1 : 0;
    if ((depth === 0 && token === "(") || (depth === 1 && token === ",")) {
      parts.push("");
    } else if (depth > 0 || token !== ")") {
      parts.push((parts.pop() ?? "") + token);
    }
    depth += "([{".includes(token) ? 1 : 0;
  }
  const [name = "", ...values] = parts;
  const isPlain = depth === 0 && text === `${name}(${values.join(",")})`;
  return isPlain ? { text, name, values } : { text, name: text, values: [] };
}
