"""Times `mgtp profile` against `mgtp prove` on the same programs, and prints a table.

With no files, it takes the answer-set and MGTP programs beside this script. The exit status is 1
if a profile takes more than 1.2 times as long as solving.
"""

import argparse
import sys
from pathlib import Path

from measure import measure, release_binary

HERE = Path(__file__).resolve().parent
GREATEST_RATIO = 1.2
#: Shorter runs are mostly the start of the process.
LEAST_SECONDS = 0.05


def cpu_seconds(mgtp: Path, command: str, file: Path, limit: float, runs: int) -> float:
    arguments: list[str | Path] = [mgtp, command, "--json", "--time-limit", str(limit), file]
    return min(measure(arguments).cpu_seconds for _ in range(runs))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--seconds", type=float, default=10, help="the limit of each run")
    parser.add_argument("--runs", type=int, default=3, help="the quickest counts")
    options = parser.parse_args()
    mgtp, is_within = release_binary("mgtp"), True
    print("| Program | prove s | profile s | Ratio |\n|---|---|---|---|")
    for file in options.files or sorted([*HERE.glob("*.lp"), *HERE.glob("*.mgtp")]):
        solving, profiling = (
            cpu_seconds(mgtp, command, file, options.seconds, options.runs)
            for command in ("prove", "profile")
        )
        ratio = profiling / solving
        is_within &= ratio <= GREATEST_RATIO or profiling < LEAST_SECONDS
        print(f"| `{file.name}` | {solving:.3f} | {profiling:.3f} | {ratio:.2f} |", flush=True)
    return 0 if is_within else 1


if __name__ == "__main__":
    sys.exit(main())
