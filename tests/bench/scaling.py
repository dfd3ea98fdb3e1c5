"""Measures growth with the input, the memory of facts, and the gain from a second thread."""

import json
import sys
import tempfile
from pathlib import Path

from measure import Measurement, measure, release_binary

HERE = Path(__file__).resolve().parent
REPEATS = 3
SIZES = (50_000, 500_000)

#: For each extension: the command, a fact, and what follows the facts.
LANGUAGES = {
    "mgtp": ("prove", "edge(n{0}, n{1}).", "edge(X, X) -> false."),
    "lp": ("prove", "edge(n{0}, n{1}).", ":- edge(X, X)."),
    "p": ("prove", "cnf(e{0}, axiom, edge(n{0}, n{1})).", "cnf(goal, axiom, ~edge(X, X))."),
    "pl": ("query", "edge(n{0}, n{1}).", "?- edge(X, X)."),
}


def best(*command: str | Path) -> Measurement:
    runs = [measure(command) for _ in range(REPEATS)]
    assert all(run.status == 0 for run in runs), runs[0].output[:500] + runs[0].errors[:500]
    return min(runs, key=lambda run: run.seconds)


def growth(mgtp: Path, folder: Path) -> None:
    sizes = (f"{size:,} facts |" for size in SIZES)
    print("| Language | Command |", *sizes, "Time ratio | Memory ratio |")
    print("|---" * 6 + "|")
    for extension, (command, fact, ending) in LANGUAGES.items():
        runs = []
        for size in SIZES:
            file = folder / f"facts.{extension}"
            file.write_text("".join(fact.format(n, n + 1) + "\n" for n in range(size)) + ending)
            runs.append(best(mgtp, command, "--json", file))
        small, large = runs
        print(
            f"| `.{extension}` | `{command}` |",
            *(f"{run.seconds:.2f} s, {run.peak_mib:.0f} MiB |" for run in runs),
            f"{large.seconds / small.seconds:.1f} | {large.peak_mib / small.peak_mib:.1f} |",
            flush=True,
        )


def beside_rivals(mgtp: Path, folder: Path, count: int = 300_000) -> None:
    """The peaks are of whole processes, but clingo's leaves out that of its Python."""
    clingo = [sys.executable, "-m", "clingo"]
    python = measure([sys.executable, "-c", ""]).peak_mib
    print("\n| Language | Arguments | `mgtp` | Rival | Ratio |\n|---|---|---|---|---|")
    for arguments, fact in [("names", "edge(n{0}, n{1})."), ("integers", "edge({0}, {1}).")]:
        facts = "".join(fact.format(n, n + 1) + "\n" for n in range(count))
        for extension in ("lp", "mgtp", "pl"):
            command, _, ending = LANGUAGES[extension]
            file = folder / f"facts.{extension}"
            file.write_text(facts + ending + "\n")
            if extension == "pl":
                rival, theirs = "SWI-Prolog", best("swipl", "-q", "-g", "halt", file).peak_mib
            else:
                run = measure([*clingo, folder / "facts.lp"])
                assert "\nSATISFIABLE" in run.output, run.errors
                rival, theirs = "clingo", run.peak_mib - python
            ours = best(mgtp, command, file).peak_mib
            print(
                f"| `.{extension}` | {arguments} | {ours:.0f} MiB | {rival}, {theirs:.0f} MiB |",
                f"{ours / theirs:.2f} |",
                flush=True,
            )


def threads(mgtp: Path) -> None:
    command: list[str | Path] = [mgtp, "models", "--count", "--json", HERE / "queens.mgtp"]
    one, two = (best(*command, "--threads", count) for count in "12")
    assert json.loads(one.output)["count"] == json.loads(two.output)["count"]
    print("\n| Counting | One thread | Two | Gain |\n|---|---|---|---|")
    gain = one.seconds / two.seconds
    print(f"| queens | {one.seconds:.2f} s | {two.seconds:.2f} s | {gain:.2f} times |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        growth(release_binary("mgtp"), Path(scratch))
        beside_rivals(release_binary("mgtp"), Path(scratch))
    threads(release_binary("mgtp"))
