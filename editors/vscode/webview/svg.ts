// What the graphs draw with. A string always becomes a text node.

export interface Point {
  x: number;
  y: number;
}

/** In pixels, for the font of `.graph text`. */
export const CHARACTER_WIDTH = 7.3;

export function shape(tag: string, attributes: object, ...children: (Node | string)[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
  made.append(...children);
  return made;
}

export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}

/** The parts of an `.edge` that runs through the points. */
export function arrowParts(points: Point[]): SVGElement[] {
  const d = points.map((point, at) => `${at === 0 ? "M" : "L"}${point.x} ${point.y}`).join(" ");
  const [before = { x: 0, y: 0 }, tip = before] = points.slice(-2);
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const transform = `translate(${tip.x} ${tip.y}) rotate(${degrees})`;
  return [
    shape("path", { class: "reach", d }),
    shape("path", { class: "shaft", d }),
    shape("path", { class: "tip", d: "M0 0 L-8 -3.5 L-8 3.5 Z", transform }),
  ];
}

export function makeButton(made: SVGElement, onClick: () => void): void {
  made.role = "button";
  made.tabIndex = 0;
  made.addEventListener("click", onClick);
  made.addEventListener("keydown", ({ key }) => key === "Enter" && onClick());
}
