// Atoms that every listed model must have, or must lack. Each change of them solves again.
import type { Result } from "../../src/protocol";
import { type Child, element, labelled, runButton } from "../dom";
import { run } from "../host";
import { code } from "../terms";

interface Pin {
  atom: string;
  holds: boolean;
}

export function pinsOf(result: Result): Pin[] {
  return (result.arguments.pins ?? []) as Pin[];
}

function solve(result: Result, pins: Pin[]): void {
  const { definite, noOptimize } = result.arguments;
  const given = { definite, noOptimize, pins, result: result.id };
  run({ title: "Models", command: "mgtp.models", arguments: [given] });
}

function others(result: Result, atom: string): Pin[] {
  return pinsOf(result).filter((other) => other.atom !== atom);
}

export function pin(result: Result, atom: string, holds: boolean): void {
  solve(result, [...others(result, atom), { atom, holds }]);
}

/** They stay on show when they leave no model, so that they can be taken back. */
export function pinList(result: Result): Child {
  const chips = pinsOf(result).map(({ atom, holds }) => {
    const unpin = runButton("link", "✕", () => solve(result, others(result, atom)));
    const literal = code(holds ? atom : `not ${atom}`);
    return element("span", "pin", literal, labelled(unpin, `Unpin ${atom}`));
  });
  return chips.length > 0 && element("section", "pins", element("h2", "", "Pins"), ...chips);
}
