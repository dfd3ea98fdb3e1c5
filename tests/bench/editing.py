"""Measures the language server as an editor feels it, and prints a Markdown table.

Typing is set beside the time that clingo takes to ground the same rules, in the same run.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import measure, release_binary

Message = dict[str, Any]

ENDLESS = "n(0).\nn(X), n(Y), n(Z), X + Y + Z < 0 -> false.\nn(X) -> n(X + 1).\n"
FACTS = ["p0(1).", "e(1, 1)."]


class Server:
    """The real binary, with one open document."""

    def __init__(self, file: Path, text: str, root: Path | None = None) -> None:
        self.process = subprocess.Popen(
            [release_binary("mgtp-lsp")], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.uri = file.as_uri()
        self.version = 1
        self.last_id = 0
        home = root and root.as_uri()
        abilities = {"experimental": {"mgtp": True}}
        self.reply(self.begin("initialize", {"capabilities": abilities, "rootUri": home}))
        self.send("initialized", {})
        document = {"uri": self.uri, "languageId": "", "version": 1, "text": text}
        self.send("textDocument/didOpen", {"textDocument": document})
        self.about_this_version("mgtp/checked")

    def send(self, method: str, params: Message, **more: int) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def wait_for(self, test: Callable[[Message], bool]) -> Message:
        assert self.process.stdout
        while True:
            length = int(self.process.stdout.readline().split()[1])
            message: Message = json.loads(self.process.stdout.read(length + 2))
            if test(message):
                return message

    def begin(self, method: str, params: Message) -> int:
        self.last_id += 1
        self.send(method, params, id=self.last_id)
        return self.last_id

    def reply(self, request: int) -> Message:
        return self.wait_for(lambda message: message.get("id") == request)

    def about_this_version(self, method: str) -> Any:
        return self.wait_for(
            lambda it: it.get("method") == method and it["params"]["version"] == self.version
        )["params"]

    def replace(self, line: int, start: int, end: int, text: str) -> None:
        self.version += 1
        ends = {"start": start, "end": end}
        place = {key: {"line": line, "character": column} for key, column in ends.items()}
        document = {"uri": self.uri, "version": self.version}
        changes = [{"range": place, "text": text}]
        self.send("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def hover_seconds(self) -> float:
        started = time.perf_counter()
        at = {"textDocument": {"uri": self.uri}, "position": {"line": 0, "character": 0}}
        assert self.reply(self.begin("textDocument/hover", at))["result"]
        return time.perf_counter() - started

    def statistic(self, number: int) -> int:
        """A field of Linux's /proc/PID/stat, by its number in proc(5)."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(") ", 1)[1]
        return int(fields.split()[number - 3])

    def resident_mib(self, field: str = "VmRSS") -> float:
        """With `VmHWM`, the peak."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split(f"{field}:")[1].split()[0]) / 1024

    def close(self) -> None:
        self.process.communicate()


def rules(count: int) -> list[tuple[str, str]]:
    """Heads and bodies. Each rule needs the one before it, and one from half way back."""
    return [(f"p{n + 1}(Y)", f"p{n}(X), e(X, Y), p{n // 2}(Y)") for n in range(count)]


def forward(count: int) -> list[str]:
    return FACTS + [f"{body} -> {head}." for head, body in rules(count)]


def backward(count: int) -> list[str]:
    return FACTS + [f"{head} :- {body}." for head, body in rules(count)]


def clauses(count: int) -> list[str]:
    facts = [f"cnf(f{n}, axiom, {fact[:-1]})." for n, fact in enumerate(FACTS)]
    return facts + [
        f"cnf(r{n}, axiom, {head} | ~{body.replace('), ', ') | ~')})."
        for n, (head, body) in enumerate(rules(count))
    ]


@dataclass(frozen=True)
class Text:
    title: str
    extension: str
    lines: list[str]
    #: What is reported at once when a rule's head gets a variable that its body lacks.
    unbound: tuple[str, ...] = ("range-restriction",)


def texts(count: int) -> list[Text]:
    queried = [*backward(count), f"?- p{count}(Y)."]
    return [
        Text("`.mgtp`, `->` rules", "mgtp", forward(count)),
        Text("`.mgtp`, `:-` rules", "mgtp", queried),
        Text("`.lp`", "lp", backward(count)),
        Text("`.pl`", "pl", queried, unbound=()),
        Text("`.pl`, with arithmetic", "pl", [*queried[:-1], f"?- p{count}(Y), Y > 0."], ()),
        Text("`.p`", "p", clauses(count)),
    ]


def percentile_95(values: list[float]) -> float:
    return statistics.quantiles(values, n=20)[-1]


def typing(folder: Path, typed: Text, keystrokes: int) -> list[float]:
    """Breaks a random rule and mends it, by turns, at ten keys a second."""
    lines, chance = typed.lines, random.Random(1)
    server = Server(folder / f"rules.{typed.extension}", "\n".join(lines))
    seconds = []
    for turn in range(keystrokes // 2):
        line = chance.randrange(len(FACTS), len(lines) - 1)
        head = lines[line].rindex("(Y)") if "->" in lines[line] else lines[line].index("(Y)")
        key, codes = [("Z", set(typed.unbound)), ("(", {"syntax"})][turn % 2]
        for width, text, expected in [(0, key, codes), (1, "", set())]:
            started = time.perf_counter()
            server.replace(line, head + 2, head + 2 + width, text)
            found = server.about_this_version("textDocument/publishDiagnostics")["diagnostics"]
            seconds.append(time.perf_counter() - started)
            here = {it["code"] for it in found if it["range"]["start"]["line"] == line}
            assert here == expected, f"line {line}: {here} instead of {expected}"
            time.sleep(max(0.0, 0.1 - seconds[-1]))
    server.close()
    return seconds


def grounding(folder: Path, count: int) -> float:
    """The least of three, without the time that Python and clingo take to start."""

    def least(text: str) -> float:
        (folder / "rules.lp").write_text(text)
        command = [sys.executable, "-m", "clingo", "--mode=gringo", str(folder / "rules.lp")]
        runs = [measure(command) for _ in range(3)]
        assert all(run.status == 0 and not run.errors for run in runs), runs[0].errors
        return min(run.seconds for run in runs)

    return least("\n".join(backward(count))) - least("")


def endless_proof(folder: Path) -> tuple[float, float, float]:
    """Hover before and during the proof, and the time from cancelling to the last CPU tick."""
    server = Server(folder / "endless.mgtp", ENDLESS)
    server.about_this_version("mgtp/verdict")
    idle = statistics.median(server.hover_seconds() for _ in range(21))
    command = {"command": "mgtp.prove", "arguments": [{"uri": server.uri}]}
    proof = server.begin("workspace/executeCommand", command)
    time.sleep(1)
    busy = statistics.median(server.hover_seconds() for _ in range(21))
    started = last_tick = time.perf_counter()
    server.send("$/cancelRequest", {"id": proof})
    assert "error" in server.reply(proof)
    while time.perf_counter() - last_tick < 0.3:
        ticks = server.statistic(14)
        time.sleep(0.01)
        last_tick = time.perf_counter() if server.statistic(14) != ticks else last_tick
    server.close()
    return idle, busy, last_tick - started


def memory(folder: Path) -> tuple[float, float]:
    """After 1,000 and after 10,000 edits of 200 rules. Each brings a new name, and is checked."""
    lines = forward(200)
    server = Server(folder / "memory.mgtp", "\n".join(lines) + "\n")
    sizes = []
    for edit in range(1, 10_001):
        server.replace(len(lines), 0, 999, f"p0(X) -> new{edit}(X).")
        server.about_this_version("mgtp/checked")
        if edit in (1_000, 10_000):
            sizes.append(server.resident_mib())
    server.close()
    return sizes[0], sizes[1]


def large_file(folder: Path, extension: str, count: int = 300_000) -> tuple[float, float]:
    """The peak once a file of facts is checked, and after ten keystrokes in it."""
    facts = "".join(f"edge(n{n}, n{n + 1}).\n" for n in range(count))
    server = Server(folder / f"facts.{extension}", facts)
    before = server.resident_mib("VmHWM")
    for line in range(10):
        server.replace(line, 6, 6, "x")
        server.about_this_version("textDocument/publishDiagnostics")
    after = server.resident_mib("VmHWM")
    server.close()
    return before, after


def workspace_symbols(folder: Path, files: int = 2_000) -> tuple[float, float]:
    """The first search that covers every file, and the median of later ones, each after an edit."""
    folder.mkdir()
    for number in range(files):
        text = "\n".join(backward(50)).replace("p", f"file{number}_p")
        (folder / f"{number:04}.mgtp").write_text(text)
    server = Server(folder / "open.mgtp", "a.\n", root=folder)
    time.sleep(2)
    seconds = []
    for turn in range(11):
        server.replace(0, 0, 0, "a")
        wanted = f"file{files - 1 - turn}_p1"
        started = time.perf_counter()
        found = server.reply(server.begin("workspace/symbol", {"query": wanted}))["result"]
        seconds.append(time.perf_counter() - started)
        assert found[0]["name"] == f"{wanted}/1", found[:1]
    server.close()
    return seconds[0], statistics.median(seconds[1:])


def among_neighbours(folder: Path, files: int, folders: int) -> float:
    """The median time from a key to the whole check of an encoding among `files` others."""
    encoding = "\n".join(backward(200)[len(FACTS) :]) + "\n"
    for number in range(files):
        home = folder / str(number // 2 % folders)
        home.mkdir(parents=True, exist_ok=True)
        text = "{ on(X) } :- p0(X), e(X, _)." if number % 2 else "\n".join(FACTS)
        (home / f"{number:04}.lp").write_text(text)
    server = Server(folder / "0" / "open.lp", encoding, root=folder)
    time.sleep(3)
    seconds = []
    for turn in range(40):
        started = time.perf_counter()
        server.replace(200, 0, 999, f"new{turn}(X) :- p0(X), typed{turn}(X).")
        server.about_this_version("mgtp/checked")
        seconds.append(time.perf_counter() - started)
        time.sleep(0.1)
    server.close()
    return statistics.median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rules", type=int, default=10_000)
    parser.add_argument("--keystrokes", type=int, default=200)
    arguments = parser.parse_args()
    print("| What | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        clingo = grounding(folder, arguments.rules)
        print(f"| clingo grounds {arguments.rules:,} rules | {clingo * 1000:.0f} ms |")
        for text in texts(arguments.rules):
            seconds = typing(folder, text, arguments.keystrokes)
            median, slow = statistics.median(seconds), percentile_95(seconds)
            print(
                f"| Keystroke to diagnostics, {text.title} | median {median * 1000:.0f} ms, "
                f"95th percentile {slow * 1000:.0f} ms: {slow / clingo:.3f} of clingo |"
            )
        idle, busy, stop = (value * 1000 for value in endless_proof(folder))
        print(f"| Hover, idle and during an endless proof | {idle:.1f} ms, {busy:.1f} ms |")
        print(f"| From cancelling that proof to rest | {stop:.0f} ms |")
        early, late = memory(folder)
        print(f"| Memory after 1,000 and 10,000 edits | {early:.1f} MiB, {late:.1f} MiB |")
        for extension in ("mgtp", "lp", "pl"):
            before, after = large_file(folder, extension)
            print(
                f"| Peak memory with 300,000 facts in `.{extension}`, and after ten keystrokes | "
                f"{before:.0f} MiB, {after:.0f} MiB: {after / before:.2f} times |"
            )
        few, flat, spread = (
            among_neighbours(folder / f"{files}-in-{folders}", files, folders) * 1000
            for files, folders in [(2, 1), (2_000, 1), (2_000, 1_000)]
        )
        print(
            "| Keystroke to the whole check of an encoding, among 2 files, 2,000 in one folder, "
            f"and 2,000 in 1,000 | {few:.0f} ms, {flat:.0f} ms, {spread:.0f} ms |"
        )
        first, later = (value * 1000 for value in workspace_symbols(folder / "workspace"))
        print(
            f"| Workspace symbols in 2,000 files: first, later | {first:.0f} ms, {later:.0f} ms |"
        )


if __name__ == "__main__":
    main()
