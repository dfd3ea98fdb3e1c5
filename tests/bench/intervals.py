"""Counts models with and without constraint atoms, and prints a Markdown table.

The exit status is 1 unless both encodings of a problem have the same number of definite models.
Name a problem, `routing` or `cryptarithm`, to run only that one.
"""

import json
import sys
from pathlib import Path

from measure import measure, release_binary

HERE = Path(__file__).resolve().parent
REPEATS = 5

# The default strategy may hand the cryptarithm's ordinary atoms to the SAT solver.
TREE_SEARCH = ["--strategy", "plain"]

PROBLEMS = {
    "routing": {
        "CMGTP": ["routing-cmgtp.mgtp"],
        "IV-MGTP": ["routing.mgtp"],
        "IV-MGTP, `--definite`": ["routing.mgtp", "--definite"],
    },
    "cryptarithm": {
        "CMGTP": ["cryptarithm-cmgtp.mgtp", *TREE_SEARCH],
        "IV-MGTP": ["cryptarithm.mgtp", *TREE_SEARCH],
    },
}


def compare(problem: str) -> bool:
    """Prints a row for each method, and says whether the first and the last count agree."""
    command = [str(release_binary("mgtp")), "models", "--count", "--json", "--stats"]
    counts: list[int] = []
    times: list[float] = []
    for method, (file, *flags) in PROBLEMS[problem].items():
        runs = [measure([*command, *flags, HERE / file]) for _ in range(REPEATS)]
        report = json.loads(runs[0].output)
        stats = report["stats"]
        counts.append(report["count"])
        times.append(min(run.cpu_seconds for run in runs))
        print(
            f"| {problem} | {method} | {counts[-1]:,} | {stats['failed_branches']:,} "
            f"| {stats['atoms']:,} | {times[-1]:.3f} | {times[0] / times[-1]:.1f} "
            f"| {max(run.peak_mib for run in runs):.0f} |"
        )
    return counts[0] == counts[-1]


def main() -> int:
    problems = sys.argv[1:] or list(PROBLEMS)
    if not set(problems) <= set(PROBLEMS):
        print(f"usage: intervals.py [{' | '.join(PROBLEMS)}]", file=sys.stderr)
        return 2
    print("| Problem | Method | Models | Failed branches | Atoms | CPU s | Times as fast | MiB |")
    print("|---" * 8 + "|")
    agreements = [compare(problem) for problem in problems]
    return 0 if all(agreements) else 1


if __name__ == "__main__":
    sys.exit(main())
