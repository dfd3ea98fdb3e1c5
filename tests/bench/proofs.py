"""Asks for a proof of each theorem that `mgtp prove` finds, verifies it, and compares the times.

Each folder holds `expected.tsv`, with the columns file and status. The exit status is 1 if a proof
is rejected.
"""

import argparse
import csv
import os
import statistics
import sys
import tempfile
from pathlib import Path

from measure import measure, release_binary

REFUTED = {"Theorem", "Unsatisfiable", "ContradictoryAxioms"}
MOST_RATIO = 1.5
#: Below this, the start of the process and the clock's grain decide the ratio.
LEAST_SECONDS = 0.05


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--seconds", type=int, default=2, help="CPU time to find each theorem")
    arguments = parser.parse_args()
    mgtp, found, rejected = release_binary("mgtp"), 0, 0
    ratios: list[float] = []
    with tempfile.TemporaryDirectory() as scratch:
        for folder in arguments.folders:
            os.environ["TPTP"] = str(folder.resolve())
            with (folder / "expected.tsv").open() as table:
                rows = list(csv.DictReader(table, delimiter="\t"))
            for file in (folder / row["file"] for row in rows if row["status"] in REFUTED):
                limit = ["prlimit", "--core=0", f"--cpu={arguments.seconds}"]
                plain = measure([*limit, mgtp, "prove", file])
                if plain.status != 0:
                    continue
                found += 1
                proof, limit[-1] = Path(scratch, f"{found}.proof"), f"--cpu={3 * arguments.seconds}"
                saving = measure([*limit, mgtp, "prove", file, "--proof", proof])
                if not proof.exists():
                    print(file.name, "has no proof", file=sys.stderr)
                elif measure([mgtp, "verify", file, "--proof", proof], 60).status != 0:
                    print(file.name, "is REJECTED", file=sys.stderr)
                    rejected += 1
                else:
                    times = [max(run.cpu_seconds, LEAST_SECONDS) for run in (saving, plain)]
                    ratios.append(times[0] / times[1])
                    print(file.name, *(f"{it:.2f}" for it in times), file=sys.stderr)
                proof.unlink(missing_ok=True)
    within = sum(ratio <= MOST_RATIO for ratio in ratios)
    print(f"| Theorems found | Verified | Within {MOST_RATIO} times | Geometric mean | Worst |")
    print("|---" * 5 + "|")
    mean = statistics.geometric_mean(ratios)
    print(f"| {found} | {len(ratios)} | {within} | {mean:.2f} | {max(ratios):.1f} |")
    return 1 if rejected else 0


if __name__ == "__main__":
    sys.exit(main())
