"""Runs hard answer-set programs beside clingo, checks each verdict and optimum, and prints tables.

Each domain of the folder has an `encoding.lp`, and `expected.tsv` lists the instances with their
results. With no folder, it runs the `.lp` files of `tests/trials/speed` against the better of two
of clingo's strategies. The exit status is 1 if a result is wrong.
"""

import argparse
import csv
import json
import math
import random
import re
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from clingo import ast
from measure import ROOT, Measurement, measure, release_binary

#: Shorter times are rounded up to this, so that no ratio rests on the clock's grain.
LEAST_SECONDS = 0.01


@dataclass(frozen=True)
class Problem:
    domain: str
    arguments: Sequence[str | Path]
    #: `SAT`, `UNSAT`, or `OPTIMUM` and the costs. None if only clingo can tell.
    expected: str | None = None


@dataclass(frozen=True)
class Comparison:
    domain: str
    ours: Measurement
    theirs: Measurement
    is_solved: bool
    is_wrong: bool

    def time_ratio(self) -> float:
        return max(self.ours.cpu_seconds, LEAST_SECONDS) / self.theirs.cpu_seconds

    def memory_ratio(self) -> float:
        return self.ours.peak_mib / self.theirs.peak_mib


def optimum(costs: Iterable[object]) -> str:
    return "OPTIMUM " + ",".join(map(str, costs))


def our_result(run: Measurement) -> str | None:
    if run.status != 0:
        return None
    report = json.loads(run.output)
    if "optimum" in report:
        return optimum(report["optimum"])
    return "SAT" if report["count"] else "UNSAT"


def their_result(run: Measurement) -> str | None:
    try:
        report = json.loads(run.output)
    except json.JSONDecodeError:  # At its time limit, clingo may leave the object open.
        return None
    if report["Result"] == "OPTIMUM FOUND":
        return optimum(report["Models"]["Costs"])
    if "Costs" in report["Models"]:
        return None
    return {"SATISFIABLE": "SAT", "UNSATISFIABLE": "UNSAT"}.get(report["Result"])


def compare(mgtp: Path, problem: Problem, options: argparse.Namespace) -> Comparison:
    limit = ["--time-limit", str(options.seconds)]
    asked = ["models", "--json", "--isolated", "-n", "1", "--best", *limit]
    ours = measure([mgtp, *asked, *problem.arguments])
    clingo = [sys.executable, "-m", "clingo", "--outf=2", "--quiet=1", *limit, *problem.arguments]
    runs = [measure(clingo)]
    if not options.folder:
        runs.append(measure([*clingo, "--opt-strategy=usc"]))
    theirs = min(runs, key=lambda run: run.cpu_seconds)
    result = our_result(ours)
    is_wrong = result is not None and not {problem.expected, their_result(theirs)} <= {result, None}
    if result is None or is_wrong:
        print(*problem.arguments, "WRONG" if is_wrong else "unsolved", file=sys.stderr)
    if their_result(theirs) is None:
        print(*problem.arguments, "unsolved by clingo", file=sys.stderr)
    return Comparison(problem.domain, ours, theirs, result is not None and not is_wrong, is_wrong)


def corpus(folder: Path) -> Iterable[Problem]:
    with (folder / "expected.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            files = [folder / row["domain"] / name for name in ("encoding.lp", row["instance"])]
            is_optimum = row["result"] == "OPTIMUM"
            expected = optimum(row["optimum"].split(",")) if is_optimum else row["result"]
            yield Problem(row["domain"], files, expected)


def trials() -> Iterable[Problem]:
    folder = ROOT / "tests" / "trials"
    for file in sorted((folder / "speed").glob("*.lp")):
        yield Problem(f"`{file.name}`", [file])
    roster = [folder / "explain" / name for name in ("roster.lp", "ward-big.lp")]
    yield Problem("`roster.lp`", [*roster, "-c", "days=56"])


def disguised(problem: Problem, file: Path, chance: random.Random) -> Problem:
    """The same program with its statements shuffled, and a random letter before each name."""
    statements: list[str] = []
    files = [str(argument) for argument in problem.arguments]
    ast.parse_files(files, lambda statement: statements.append(f"{statement}\n"))
    chance.shuffle(statements)
    letters: dict[str, str] = {"not": ""}

    def rename(match: re.Match[str]) -> str:
        return letters.setdefault(match[0], chance.choice("abcdefghijklm")) + match[0]

    # A constant keeps its name, since the order of constants can matter.
    text = "".join(statements)
    names = set(re.findall(r"(?<![#\w])[a-z]\w*(?=\()", text))
    words = re.compile(r"(?<![#\w])[a-z]\w*")
    file.write_text(words.sub(lambda word: rename(word) if word[0] in names else word[0], text))
    return Problem(problem.domain, [file], problem.expected)


def geometric_mean(values: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def print_row(name: str, rows: Sequence[Comparison]) -> None:
    cells = [
        name,
        f"{sum(row.is_solved for row in rows)} of {len(rows)}",
        f"{sum(row.ours.cpu_seconds for row in rows):.2f}",
        f"{sum(row.theirs.cpu_seconds for row in rows):.2f}",
        f"{geometric_mean([row.time_ratio() for row in rows]):.2f}",
        f"{geometric_mean([row.memory_ratio() for row in rows]):.2f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--seconds", type=int, default=20, help="for each run (default: 20)")
    parser.add_argument("--only", default="", help="run the domains whose names contain this")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="shuffle and rename first")
    options = parser.parse_args()
    if options.shuffle is not None and not options.folder:
        parser.error("--shuffle needs a folder")
    mgtp, chance = release_binary("mgtp"), random.Random(options.shuffle)
    domains: dict[str, list[Problem]] = {}
    for problem in corpus(options.folder) if options.folder else trials():
        if options.only in problem.domain:
            domains.setdefault(problem.domain, []).append(problem)
    print("| Domain | Solved | mgtp s | clingo s | Time ratio | Memory ratio |")
    print("|---" * 6 + "|")
    everything: list[Comparison] = []
    with tempfile.TemporaryDirectory() as scratch:
        for domain, problems in domains.items():
            for problem in problems:
                if options.shuffle is not None:
                    problem = disguised(problem, Path(scratch, "shuffled.lp"), chance)
                everything.append(compare(mgtp, problem, options))
            print_row(domain, everything[-len(problems) :])
    print_row("All", everything)
    return 1 if any(comparison.is_wrong for comparison in everything) else 0


if __name__ == "__main__":
    sys.exit(main())
