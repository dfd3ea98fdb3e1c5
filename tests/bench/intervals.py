"""Counts the routings of 12 nets with and without constraint atoms, and prints a Markdown table.

The exit status is 1 unless both encodings have the same number of definite models.
"""

import json
import sys
from pathlib import Path

from measure import measure, release_binary

HERE = Path(__file__).resolve().parent
REPEATS = 5

RUNS = {
    "CMGTP": ["routing-cmgtp.mgtp"],
    "IV-MGTP": ["routing.mgtp"],
    "IV-MGTP, `--definite`": ["routing.mgtp", "--definite"],
}


def main() -> int:
    command = [str(release_binary("mgtp")), "models", "--count", "--json", "--stats"]
    print("| Method | Models | Failed branches | Seconds | Times as fast | MiB |")
    print("|---" * 6 + "|")
    counts: list[int] = []
    times: list[float] = []
    for method, (file, *flags) in RUNS.items():
        runs = [measure([*command, *flags, HERE / file]) for _ in range(REPEATS)]
        report = json.loads(runs[0].output)
        counts.append(report["count"])
        times.append(min(run.seconds for run in runs))
        print(
            f"| {method} | {counts[-1]:,} | {report['stats']['failed_branches']:,} "
            f"| {times[-1]:.3f} | {times[0] / times[-1]:.1f} "
            f"| {max(run.peak_mib for run in runs):.0f} |"
        )
    return 0 if counts[0] == counts[-1] else 1


if __name__ == "__main__":
    sys.exit(main())
