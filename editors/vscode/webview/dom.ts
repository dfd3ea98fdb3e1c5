// Builds elements. A string always becomes a text node, so users' text cannot become markup.

export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) {
    made.className = className;
  }
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

export function button(className: string, label: Child, onClick: () => void): HTMLButtonElement {
  const made = element("button", className, label);
  made.addEventListener("click", onClick);
  return made;
}

/** The second click of a double click may land on the next page, so it does nothing. */
export function runButton(className: string, label: Child, onClick: () => void): HTMLButtonElement {
  const made = element("button", `${className} runs`, label);
  made.addEventListener("click", ({ detail }) => {
    if (detail <= 1) {
      onClick();
    }
  });
  return made;
}

/** Names an element for the pointer and for screen readers. */
export function labelled<Made extends HTMLElement>(made: Made, label: string): Made {
  made.title = made.ariaLabel = label;
  return made;
}

export function section(title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const heading = element("div", "heading", element("h2", "", title), ...tools);
  return element("section", "", heading, ...content);
}

export function note(text: string): HTMLElement {
  return element("p", "note", text);
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** Draws the first items into `list`, and gives a button for the rest, which hides when done. */
export function paged<Item>(
  list: HTMLElement,
  items: readonly Item[],
  draw: (item: Item) => HTMLElement,
  pageSize = 100,
): HTMLElement {
  let shown = 0;
  const more = button("link more", "", extend);
  function extend(): void {
    const page = items.slice(shown, shown + Math.max(pageSize, Math.min(shown, 10 * pageSize)));
    list.append(...page.map(draw));
    shown += page.length;
    more.textContent = `Show more (${(items.length - shown).toLocaleString("en")} left)`;
    more.hidden = shown === items.length;
  }
  extend();
  return more;
}

export function table<Item>(
  className: string,
  columns: Child[],
  items: readonly Item[],
  cells: (item: Item) => Child[],
): HTMLElement {
  const cell = (tag: "th" | "td") => (content: Child) =>
    content instanceof HTMLTableCellElement ? content : element(tag, "", content);
  const head = element("thead", "", element("tr", "", ...columns.map(cell("th"))));
  const body = element("tbody", "");
  const more = paged(body, items, (item) => element("tr", "", ...cells(item).map(cell("td"))));
  return element("div", "table", element("table", className, head, body), more);
}
