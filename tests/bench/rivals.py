"""Runs each benchmark family beside its rival, checks both answers, and prints a Markdown table.

Each figure is for a whole process on one thread: the least time of the repeats, and the most
memory. The exit status is 1 if a run fails or the answers disagree.
"""

import argparse
import json
import re
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import Measurement, measure, release_binary

HERE = Path(__file__).resolve().parent

Report = dict[str, Any]


def clingo_count(output: str) -> int:
    """The models that clingo counted, or -1 unless it says that there are no more."""
    found = re.search(r"^Models +: (\d+)$", output, re.MULTILINE)
    return int(found[1]) if found else -1


def same_count(ours: Report, theirs: str) -> bool:
    return bool(ours["exhausted"] and ours["count"] == clingo_count(theirs))


def fewer_models(ours: Report, theirs: str) -> bool:
    """Each compact model stands for one or more of the definite ones that clingo counts."""
    return bool(ours["exhausted"] and 0 < ours["count"] <= clingo_count(theirs))


def only_done(ours: Report, theirs: str) -> bool:
    return same_count(ours, theirs) and ours["models"] == [["done"]]


def same_verdict(ours: Report, theirs: str) -> bool:
    return str(ours["status"]).upper() in theirs.splitlines() and ours["status"] != "unknown"


def same_answers(ours: Report, theirs: str) -> bool:
    (query,) = ours["queries"]
    values = [value for answer in query["answers"] for value in answer["bindings"].values()]
    return bool(values) and sorted(values) == sorted(theirs.split())


@dataclass(frozen=True)
class Family:
    name: str
    command: str
    agrees: Callable[[Report, str], bool]
    #: The size in the files, and one with about ten times the work.
    sizes: tuple[int, int]
    #: The text around the size, in both files.
    place: str = "n = {}."


FAMILIES = [
    Family("closure", "models", only_done, (1500, 4750)),
    Family("horn", "prove", same_verdict, (1500, 4750)),
    Family("routing", "models --count", fewer_models, (12, 14)),
    Family("routing", "models --count --definite", same_count, (12, 14)),
    Family("queens", "models --count", same_count, (12, 13)),
    Family("pigeons", "prove", same_verdict, (9, 10)),
    Family("quasigroup", "prove", same_verdict, (13, 14)),
    Family("tours", "models --count", same_count, (10, 11)),
    Family("generation", "query", same_answers, (262143, 2097151), "= {}"),
    Family("ackermann", "query", same_answers, (12, 14), "f(2, {}, 2, R)"),
]


def resized(family: Family, extension: str, size: int, folder: Path) -> Path:
    name = f"{family.name}.{extension}"
    text = (HERE / name).read_text()
    written = family.place.format(family.sizes[0])
    if written not in text:
        sys.exit(f"{name} does not have `{written}`")
    (folder / name).write_text(text.replace(written, family.place.format(size)))
    return folder / name


def rival(family: Family, size: int, folder: Path) -> tuple[str, list[str | Path]]:
    if (HERE / f"{family.name}.lp").exists():
        program = resized(family, "lp", size, folder)
        return "clingo", [sys.executable, "-m", "clingo", program, "0", "-q"]
    program = resized(family, "pl", size, folder)
    return "SWI-Prolog", ["swipl", "-O", "-q", "-g", "main", "-t", "halt", program]


def figures(runs: list[Measurement]) -> tuple[float | None, float | None]:
    if any(run.status is None for run in runs):
        return None, None
    return min(run.seconds for run in runs), max(run.peak_mib for run in runs)


def judge(family: Family, ours: Measurement, theirs: Measurement) -> str:
    if ours.status is None or theirs.status is None:
        return "mgtp timed out" if ours.status is None else "rival timed out"
    if ours.status != 0 or theirs.status != 0:
        print(ours.output[:500], ours.errors[:500], theirs.errors[:500], file=sys.stderr)
        return "FAILED"
    return "agree" if family.agrees(json.loads(ours.output), theirs.output) else "DISAGREE"


def compare(family: Family, size: int, mgtp: Path, repeats: int, timeout: float) -> bool:
    """Prints one row, and says whether nothing went wrong."""
    ours: list[Measurement] = []
    theirs: list[Measurement] = []
    verdict = "agree"
    with tempfile.TemporaryDirectory() as scratch:
        program = resized(family, "mgtp", size, Path(scratch))
        rival_name, rival_command = rival(family, size, Path(scratch))
        while len(ours) < repeats and verdict == "agree":
            ours.append(measure([mgtp, *family.command.split(), "--json", program], timeout))
            theirs.append(measure(rival_command, timeout))
            verdict = judge(family, ours[-1], theirs[-1])
    cells = [family.name, f"`{family.command}`", str(size), rival_name]
    for own, other, digits in zip(figures(ours), figures(theirs), (3, 0), strict=True):
        cells += ["-" if figure is None else f"{figure:.{digits}f}" for figure in (own, other)]
        cells += [f"{own / other:.3f}" if own and other and verdict == "agree" else "-"]
    print("|", " | ".join([*cells, verdict]), "|", flush=True)
    return verdict not in ("FAILED", "DISAGREE")


def main() -> int:
    names = sorted({family.name for family in FAMILIES})
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("families", nargs="*", help=f"of {', '.join(names)} (default: all)")
    parser.add_argument("--small", action="store_true", help="leave out the larger size")
    parser.add_argument("--repeats", type=int, default=3, help="at the smaller size (default: 3)")
    parser.add_argument("--timeout", type=float, default=300, help="seconds a run (default: 300)")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(names):
        parser.error(f"there is no family {', '.join(sorted(unknown))}")

    mgtp = release_binary("mgtp")
    head = "Family|Command|Size|Rival|mgtp s|Rival s|Ratio|mgtp MiB|Rival MiB|Ratio|Answers"
    print("|", head.replace("|", " | "), "|")
    print("|---" * len(head.split("|")) + "|", flush=True)
    rounds = [max(arguments.repeats, 1)] if arguments.small else [max(arguments.repeats, 1), 1]
    results = [
        compare(family, size, mgtp, repeats, arguments.timeout)
        for family in FAMILIES
        if family.name in (arguments.families or names)
        for size, repeats in zip(family.sizes, rounds, strict=False)
    ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
