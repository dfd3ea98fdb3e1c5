"""The CPU time of Prolog exercises and benchmarks, beside SWI-Prolog's."""

import os
import sys
from pathlib import Path
from statistics import geometric_mean

from measure import measure, release_binary

#: How often `top` is called, so that SWI-Prolog takes about a second.
ROUNDS = {
    "chat_parser": 100,
    "derive": 200_000,
    "det": 100,
    "moded_path": 20_000,
    "nreverse": 50_000,
    "query": 3000,
    "sieve": 40,
}
RUNS = 3


def cpu_seconds(*command: str | Path) -> float | None:
    """The least of a few runs. None unless the command succeeds."""
    runs = [measure(command, timeout=60) for _ in range(RUNS)]
    return min(run.cpu_seconds for run in runs) if all(run.status == 0 for run in runs) else None


def report(title: str, times: dict[str, tuple[float | None, float | None]]) -> list[float]:
    ratios = {name: ours / theirs for name, (ours, theirs) in times.items() if ours and theirs}
    worst = max(ratios, key=lambda name: ratios[name])
    share, mean = f"{len(ratios)} of {len(times)}", geometric_mean(ratios.values())
    print(f"| {title} | {share} | {mean:.2f} | {ratios[worst]:.2f}, {worst} |", flush=True)
    for name, (ours, theirs) in times.items():
        print(name, ours, theirs, file=sys.stderr)
    return list(ratios.values())


def main() -> None:
    mgtp, corpus = release_binary("mgtp"), Path(os.environ["MGTP_CORPUS"])
    print("| Programs | Run by both | Geometric mean of the ratios | Worst |\n|---|---|---|---|")
    benchmarks = {}
    for name, rounds in ROUNDS.items():
        file, goal = corpus / "prolog" / f"{name}.pl", f"forall(between(1, {rounds}, _), top)"
        benchmarks[name] = (
            cpu_seconds(mgtp, "query", "--goal", goal, file),
            cpu_seconds("swipl", "-g", goal, "-t", "halt", file),
        )
    ratios = report("Benchmarks", benchmarks)
    exercises = {
        file.stem: (
            cpu_seconds(mgtp, "test", file),
            cpu_seconds("swipl", "-g", "run_tests", "-t", "halt", file),
        )
        for file in sorted((corpus / "exercises").glob("*.pl"))
    }
    ratios += report("Exercises", exercises)
    print(f"| All | {len(ratios)} | {geometric_mean(ratios):.2f} | {max(ratios):.2f} |")


if __name__ == "__main__":
    main()
