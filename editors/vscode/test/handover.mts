// What only clingo and SWI-Prolog run, with the real tools.
import { execFileSync } from "node:child_process";
import { action, addFiles, check, editor, readFromCheckout } from "./suite.mts";

addFiles({
  "it's $(a) ; b/double.lp": `#script (python)
from clingo import Number
def double(x): return Number(2 * x.number)
#end.
big(@double(20+n)).
`,
  "it's $(a) ; b/mgtp.toml": "[constants]\nn = 3\n",
  "reader/reader.prolog":
    "load(T) :- open('data.txt', read, S), read(S, T), close(S).\n?- load(T), print(T), nl.\n",
  "reader/data.txt": "answer(42).\n",
});

// The editor takes its PATH from a login shell, which knows no virtual environment.
const PYTHON = execFileSync("sh", ["-c", "command -v python3"]).toString().trim();
const PIP_CLINGO = /import sys, clingo[^\n"]*/.exec(readFromCheckout("docs/editors.md"))?.[0];

const terminal = (text: string) => editor.page.locator(".xterm-rows", { hasText: text });

check("a lens runs a script in clingo, with its constants", async () => {
  editor.configure("Machine", { "mgtp.clingo.command": [PYTHON, "-c", PIP_CLINGO] });
  await editor.open("double.lp");
  await editor.lens("Run in clingo").click();
  await terminal("big(46)").waitFor();
  await editor.command("Terminal: Kill All Terminals");
});

check("a query that needs a file leads to SWI-Prolog", async () => {
  await editor.open("reader.prolog");
  await editor.until(editor.page.locator("iframe.webview"), () => editor.lens("Run").click());
  await action("Run in SWI-Prolog").click();
  await terminal("answer(42)").waitFor();
  await editor.command("Terminal: Kill All Terminals");
});
