// The result panel's script. It keeps the last pages, so that "why" can be followed and left again.
import type { Result } from "../src/protocol";
import { element } from "./dom";
import { listen, setShown } from "./host";
import { pinsOf } from "./model/pins";
import { Page } from "./page";

const PAGES_KEPT = 10;
const pages: Page[] = [];
const refusal = element("p", "refusal");
refusal.role = "alert";

function display(): void {
  const hadFocus = document.hasFocus();
  const page = pages.at(-1);
  document.body.replaceChildren(page?.root ?? "", refusal);
  refusal.textContent = "";
  setShown(page?.result.id ?? 0);
  if (hadFocus) {
    (page?.sldTree?.viewport ?? page?.root)?.focus({ preventScroll: true });
  }
}

function goBack(): void {
  if (pages.length > 1) {
    pages.pop();
    display();
  }
}

/** The same command on the same file takes the place of its earlier result. */
function show(result: Result): void {
  const last = pages.at(-1);
  const isRepeat = last?.result.command === result.command && last.result.uri === result.uri;
  const { limit, unfold } = result.arguments;
  const hasSamePins =
    isRepeat && JSON.stringify(pinsOf(last.result)) === JSON.stringify(pinsOf(result));
  const isMore = hasSamePins && (last.result.arguments.limit !== limit || unfold !== undefined);
  if (isRepeat) {
    pages.pop();
  }
  pages.splice(0, pages.length - PAGES_KEPT);
  pages.push(
    new Page(result, isRepeat ? last : undefined, isMore, pages.length > 0 ? goBack : undefined),
  );
  display();
  if (!isMore && (hasSamePins || !isRepeat)) {
    window.scrollTo(0, 0);
  }
}

window.addEventListener("keydown", ({ key, target, metaKey, ctrlKey, altKey }) => {
  // AltGr, which some keyboards need for brackets, counts as both Ctrl and Alt.
  if (target instanceof HTMLInputElement || metaKey || (ctrlKey && !altKey)) {
    return;
  }
  if (key === "[" || key === "]") {
    const page = pages.at(-1);
    (page?.sldTree ?? page?.models)?.step(key === "]" ? 1 : -1);
  } else if (key === "Backspace") {
    goBack();
  }
});

window.addEventListener("pointerdown", () => (refusal.textContent = ""));

listen((message) => {
  if (message.kind === "refusal") {
    refusal.textContent = message.message;
    return;
  }
  if (message.kind === "result") {
    show(message.result);
  }
  const id = message.kind === "result" ? message.result.id : message.result;
  pages.find((page) => page.result.id === id)?.root.classList.toggle("stale", message.isStale);
});
