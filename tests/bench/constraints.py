"""Times CLP(FD) beside SWI-Prolog's, on the puzzles in constraints.pl."""

import argparse
import sys
from pathlib import Path

from measure import measure, release_binary

PROGRAM = Path(__file__).with_suffix(".pl")
GOALS = {"30 queens": "queens(30, _Solution)", "Sudoku": "sudoku(_Solution)"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="the best of so many runs counts")
    runs: int = parser.parse_args().runs
    mgtp = release_binary("mgtp")
    print("| Puzzle | mgtp | SWI-Prolog | Ratio |\n|---|---|---|---|")
    for name, puzzle in GOALS.items():
        goal = f"once({puzzle}), print(_Solution), nl"
        ours = [measure([mgtp, "query", PROGRAM, "--goal", goal]) for _ in range(runs)]
        theirs = [measure(["swipl", "-g", goal, "-t", "halt", PROGRAM]) for _ in range(runs)]
        solution = theirs[0].output.strip()
        if not solution or solution not in ours[0].output:
            print(f"{name}: the first solutions differ", file=sys.stderr)
            return 1
        here, there = (min(run.cpu_seconds for run in each) for each in (ours, theirs))
        print(f"| {name} | {here:.3f} | {there:.3f} | {here / there:.2f} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
