"""Sets the CPU time of each explanation beside that of `mgtp prove` on the same program.

`why` and `why-not` may take twice as long and 0.1 s more, and a conflict ten times and 0.1 s more.
The exit status is 1 if one of them fails to explain.
"""

import argparse
import json
import re
import sys
from pathlib import Path

from measure import ROOT, Measurement, measure, release_binary

TRIALS = ROOT / "tests/trials/explain"
SLACK = 0.1
FACTORS = {"why": 2, "why-not": 2, "prove --explain": 10}
SECONDS = 60


def least(command: list[str | Path]) -> Measurement:
    """The quickest of up to three runs. A slow one is not repeated."""
    runs = [measure(command, SECONDS)]
    while len(runs) < 3 and SLACK < runs[0].cpu_seconds < 2:
        runs.append(measure(command, SECONDS))
    return min(runs, key=lambda run: run.cpu_seconds)


def questions(mgtp: Path, files: list[Path], verdict: str) -> dict[str, list[str]]:
    """Why the first model has its last atom, and why it lacks an atom of the second."""
    report = json.loads(verdict)
    if report["status"] == "unsatisfiable":
        return {"prove --explain": ["prove", "--explain"]}
    first = report.get("model") or []
    if not first:
        return {}
    listing = measure([mgtp, "models", "--json", "--no-optimize", "-n", "2", *files], SECONDS)
    others = json.loads(listing.output)["models"] if listing.status == 0 else []
    missing = sorted({atom for model in others for atom in model} - set(first))
    # With one model, an atom with a number that the program never reaches will do.
    absent = missing[0] if missing else re.sub(r"\b\d+\b", "987654", first[-1], count=1)
    return {"why": ["why", f"--atom={first[-1]}"], "why-not": ["why-not", f"--atom={absent}"]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="more programs, a file each")
    folder, mgtp = parser.parse_args().folder, release_binary("mgtp")
    wards = ("ward.lp", "ward-big.lp", "ward-unsat.lp")
    programs = [[TRIALS / "roster.lp", TRIALS / ward] for ward in wards]
    programs += [[file] for file in sorted(folder.glob("*.lp"))] if folder else []
    shares: dict[str, list[tuple[float, str]]] = {name: [] for name in FACTORS}
    failures = 0
    for files in programs:
        solving = least([mgtp, "prove", "--json", *files])
        if solving.status != 0:
            continue
        for name, arguments in questions(mgtp, files, solving.output).items():
            run = least([mgtp, *arguments, "--json", *files])
            if run.status != 0:
                failures += 1
                print(files[-1].name, *arguments, "ends with", run.status, file=sys.stderr)
                continue
            allowance = FACTORS[name] * solving.cpu_seconds + SLACK
            shares[name].append((run.cpu_seconds / allowance, files[-1].name))
    print("| Command | Programs | Within the allowance | Greatest share of it |")
    print("|---" * 4 + "|")
    for name, found in shares.items():
        share, file = max(found)
        within = sum(share <= 1 for share, _ in found)
        print(f"| `{name}` | {len(found)} | {within} | {share:.2f} (`{file}`) |")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
