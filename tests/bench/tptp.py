"""Runs TPTP problems through mgtp, E and cvc5, checks each verdict, and prints a Markdown table.

The folder holds `expected.tsv`, with the columns file, form and status, and perhaps equality,
function_free and range_restricted. A problem counts if it is decided within the limit in CPU time,
so a busy machine changes little. The exit status is 1 if mgtp gives a wrong verdict.
"""

import argparse
import csv
import math
import os
import re
import sys
from collections.abc import Callable
from pathlib import Path

from measure import measure, release_binary

Problem = dict[str, str]

REFUTED = {"Theorem", "Unsatisfiable", "ContradictoryAxioms"}
SATISFIED = {"CounterSatisfiable", "Satisfiable"}

SUBSETS: dict[str, Callable[[Problem], bool]] = {
    "All": lambda _: True,
    "Untyped": lambda problem: problem["form"] != "tff",
    "Untyped, every third": lambda problem: problem["is_third"] == "yes",
    "Typed": lambda problem: problem["form"] == "tff",
    "Function-free": lambda problem: problem.get("function_free") == "yes",
    "With functions": lambda problem: problem.get("function_free") == "no",
    "Range restricted, no equality": lambda problem: (
        problem.get("range_restricted") == "yes" and problem["equality"] == "no"
    ),
}

PROVERS: dict[str, Callable[[], list[str]]] = {
    "mgtp": lambda: [str(release_binary("mgtp")), "prove"],
    "E": lambda: ["eprover", "--auto", "--silent"],
    "cvc5": lambda: ["cvc5", "--lang=tptp", "--finite-model-find"],
}


def verdict(command: list[str], path: Path, seconds: float) -> tuple[bool | None, float]:
    """Whether the problem was refuted, or None if it was not decided in time; and the CPU time."""
    run = measure(["prlimit", "--core=0", f"--cpu={math.ceil(seconds)}", *command, path])
    found = re.search(r"SZS status (\w+)", run.output)
    is_decided = found and found[1] in REFUTED | SATISFIED and run.cpu_seconds <= seconds
    return (found[1] in REFUTED if found and is_decided else None), run.cpu_seconds


def run_all(
    prover: str, folder: Path, problems: list[Problem], seconds: float
) -> tuple[list[Problem], list[Problem]]:
    """The problems decided rightly, and those decided wrongly. Each run is logged to stderr."""
    command = PROVERS[prover]()
    right: list[Problem] = []
    wrong: list[Problem] = []
    for problem in problems:
        is_refuted, used = verdict(command, folder / problem["file"], seconds)
        outcome = "undecided"
        if is_refuted is not None:
            is_right = is_refuted == (problem["status"] in REFUTED)
            (right if is_right else wrong).append(problem)
            outcome = "right" if is_right else "WRONG"
        print(prover, problem["file"], outcome, f"{used:.2f}", file=sys.stderr)
    return right, wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=2.0, help="CPU time for each problem")
    parser.add_argument("--provers", nargs="+", choices=list(PROVERS), default=list(PROVERS))
    parser.add_argument("--only", default="", metavar="REGEX", help="the files to run")
    arguments = parser.parse_args()
    folder = arguments.folder.resolve()
    os.environ["TPTP"] = str(folder)
    with (folder / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    # The schedule of saturations was chosen without every third untyped problem.
    thirds = [row["file"] for row in rows if row["form"] != "tff"][2::3]
    rows = [row | {"is_third": "yes" if row["file"] in thirds else "no"} for row in rows]
    problems = [row for row in rows if re.search(arguments.only, row["file"])]
    results = {
        prover: run_all(prover, folder, problems, arguments.seconds) for prover in arguments.provers
    }
    print(f"| Problems | Count | {' | '.join(results)} |")
    print("|---" * (2 + len(results)) + "|")
    for name, includes in SUBSETS.items():
        if not any(map(includes, problems)):
            continue
        counts = [sum(map(includes, right)) for right, _ in results.values()]
        print(f"| {name} | {sum(map(includes, problems))} | {' | '.join(map(str, counts))} |")
    print(f"| Wrong verdicts | | {' | '.join(str(len(wrong)) for _, wrong in results.values())} |")
    return 1 if "mgtp" in results and results["mgtp"][1] else 0


if __name__ == "__main__":
    sys.exit(main())
