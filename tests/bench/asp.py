"""Runs answer-set programs through mgtp and clingo, checks the answers, and prints a table.

Each program is asked for up to 1,000 models, or for its optimum. The exit status is 1 if mgtp and
clingo disagree. With no folder, it runs the `.lp` files beside this script, and counts all models.
"""

import argparse
import json
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import Measurement, measure, release_binary

HERE = Path(__file__).resolve().parent
MOST_MODELS = 1000

#: The optimum, or else the number of models. None if the program was not solved.
Answer = list[int] | int | None


@dataclass(frozen=True)
class Pair:
    ours: Measurement
    theirs: Measurement
    is_solved: bool
    is_wrong: bool


def our_answer(run: Measurement) -> Answer:
    if run.status != 0:
        return None
    report = json.loads(run.output)
    answer: Answer = report.get("optimum", report["count"])
    return answer


def their_answer(run: Measurement) -> Answer:
    if run.status is None:
        return None
    models = json.loads(run.output)["Models"]
    answer: Answer = models.get("Costs", models["Number"])
    return answer


def compare(mgtp: Path, file: Path, counts_all: bool, seconds: float) -> Pair:
    extent = ["--count"] if counts_all else ["-n", str(MOST_MODELS)]
    ours = measure([mgtp, "models", "--json", *extent, "--time-limit", str(seconds), file])
    answer = our_answer(ours)
    limit = 0 if counts_all or isinstance(answer, list) else MOST_MODELS
    theirs = measure([sys.executable, "-m", "clingo", "--outf=2", "-q", file, str(limit)], seconds)
    if theirs.status is None:
        print(file.name, "unsolved by clingo", file=sys.stderr)
    is_wrong = answer is not None and their_answer(theirs) not in (answer, None)
    if answer is None or is_wrong:
        print(file.name, "WRONG" if is_wrong else "unsolved", file=sys.stderr)
    return Pair(ours, theirs, answer is not None and not is_wrong, is_wrong)


def row(name: str, pairs: list[Pair], start: float) -> None:
    ours = sum(pair.ours.seconds for pair in pairs)
    theirs = sum(pair.theirs.seconds for pair in pairs)
    solved = f"{sum(pair.is_solved for pair in pairs)} of {len(pairs)}"
    print(
        f"| {name} | {solved} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} "
        f"| {start * len(pairs):.2f} |",
        flush=True,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--seconds", type=float, help="for each (default: 5 in a folder, or 120)")
    arguments = parser.parse_args()
    mgtp, folder = release_binary("mgtp"), arguments.folder
    seconds = arguments.seconds or (5 if folder else 120)
    start = min(measure([sys.executable, "-m", "clingo"]).seconds for _ in range(5))
    print("| Programs | Solved | mgtp s | clingo s | Ratio | clingo's start-up s |")
    print("|---" * 6 + "|")
    pairs: list[Pair] = []
    for file in sorted((folder or HERE).glob("*.lp")):
        pairs.append(compare(mgtp, file, not folder, seconds))
        if not folder:
            row(f"`{file.name}`", pairs[-1:], start)
    row("All", pairs, start)
    return 1 if any(pair.is_wrong for pair in pairs) else 0


if __name__ == "__main__":
    sys.exit(main())
