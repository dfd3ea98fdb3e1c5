"""Counts the Termination Competition's logic programs that `mgtp termination` decides in time."""

import argparse
import csv
import json
import os
import sys
from collections import Counter
from pathlib import Path

from measure import measure, release_binary

EXPECTED = {"YES": "finite", "NO": "infinite", "unknown": "unknown"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1.0, help="the limit for each problem")
    parser.add_argument("--cut", action="store_true", help="take the problems with cut")
    arguments = parser.parse_args()
    seconds: float = arguments.seconds
    if "MGTP_CORPUS" not in os.environ:
        parser.error("set MGTP_CORPUS to the folder that holds termination/expected.tsv")
    folder = Path(os.environ["MGTP_CORPUS"], "termination-cut" if arguments.cut else "termination")
    with (folder / "expected.tsv").open(newline="") as table:
        problems = list(csv.DictReader(table, delimiter="\t"))

    mgtp = release_binary("mgtp")
    counts: Counter[tuple[str, str]] = Counter()
    slowest = 0.0
    for problem in problems:
        file, expected = folder / problem["file"], EXPECTED[problem["verdict"]]
        run = measure([mgtp, "termination", "--json", "--time-limit", str(seconds), file])
        verdict = json.loads(run.output)["verdict"]
        counts[expected, verdict] += 1
        if verdict != "unknown":
            slowest = max(slowest, run.cpu_seconds)
        if verdict != expected:
            print(f"{problem['file']}: {verdict}, published as {expected}")

    print("\n| Published | Shown finite | Shown infinite | Unknown |\n|---|---|---|---|")
    for expected in EXPECTED.values():
        row = " | ".join(str(counts[expected, verdict]) for verdict in EXPECTED.values())
        print(f"| {expected} | {row} |")
    print(f"\nThe slowest verdict took {slowest:.2f} s of CPU time.")
    return 1 if counts["finite", "infinite"] or counts["infinite", "finite"] else 0


if __name__ == "__main__":
    sys.exit(main())
