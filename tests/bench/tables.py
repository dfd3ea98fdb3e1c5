"""Loads 300,000 edges from CSV and writes their closure, beside clingo on the same edges as facts.

The graph is random chains, so the closure has about three million rows. The exit status is 1 if the
rows differ from clingo's, or if mgtp takes half of clingo's time or more, or more memory.
"""

import argparse
import itertools
import random
import sys
import tempfile
from pathlib import Path

from measure import Measurement, measure, release_binary

RULES = "path(X,Y) :- edge(X,Y).\npath(X,Z) :- path(X,Y), edge(Y,Z).\n"
#: The edges of one chain, on average. Its closure has about half the square of that.
CHAIN = 19


def edges(count: int) -> list[tuple[str, str]]:
    generator = random.Random(1)
    nodes = [f"n{number}" for number in range(2 * count)]
    generator.shuffle(nodes)
    found: list[tuple[str, str]] = []
    while len(found) < count:
        chain = [nodes.pop() for _ in range(generator.randint(CHAIN - 4, CHAIN + 6))]
        found.extend(itertools.pairwise(chain))
    del found[count:]
    generator.shuffle(found)
    return found


def fastest(command: list[str | Path], rounds: int) -> Measurement:
    return min((measure(command) for _ in range(rounds)), key=lambda run: run.cpu_seconds)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=300_000)
    parser.add_argument("--rounds", type=int, default=3, help="the fastest counts (default: 3)")
    arguments = parser.parse_args()
    mgtp, graph, is_met = release_binary("mgtp"), edges(arguments.edges), True
    with tempfile.TemporaryDirectory() as scratch:
        table, facts = Path(scratch, "edges.csv"), Path(scratch, "facts.lp")
        table.write_text("".join(f"{one},{other}\n" for one, other in graph))
        written = "".join(f"edge({one},{other}).\n" for one, other in graph)
        facts.write_text(written + RULES + "#show path/2.\n")
        theirs = fastest([sys.executable, "-m", "clingo", "-V0", facts], arguments.rounds)
        expected = sorted(atom[5:-1] for atom in theirs.output.split() if atom.startswith("path("))
        print("| Program | Rows | CPU s | MiB | Time ratio | Memory ratio |")
        print("|---" * 6 + "|")
        print(
            f"| clingo | {len(expected):,} | {theirs.cpu_seconds:.2f} | {theirs.peak_mib:.0f} | | |"
        )
        for name in ("closure.lp", "closure.mgtp"):
            program = Path(scratch, name)
            program.write_text(RULES)
            query = ["--facts", f"edge={table}", "--goal", "path(X,Y)", "--format", "csv"]
            ours = fastest([mgtp, "query", program, *query], arguments.rounds)
            rows = sorted(ours.output.splitlines()[1:])
            time, memory = ours.cpu_seconds / theirs.cpu_seconds, ours.peak_mib / theirs.peak_mib
            print(
                f"| `{name}` | {len(rows):,} | {ours.cpu_seconds:.2f} | {ours.peak_mib:.0f} "
                f"| {time:.2f} | {memory:.2f} |",
                flush=True,
            )
            if rows != expected:
                print(name, "WRONG", ours.errors, file=sys.stderr)
            is_met &= rows == expected and time < 0.5 and memory <= 1
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
