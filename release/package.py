"""Tries a wheel, and makes the archive and the .vsix of its programs: package.py FOLDER

FOLDER holds one wheel, for this platform, and gets the other two files. It needs Node.js, and the
packages of editors/vscode.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
IS_WINDOWS = os.name == "nt"
PROGRAMS = [name + (".exe" if IS_WINDOWS else "") for name in ("mgtp", "mgtp-lsp")]


def install(wheel: Path, environment: Path) -> Path:
    """Returns the folder of the programs."""
    venv.create(environment, with_pip=True)
    programs = environment / ("Scripts" if IS_WINDOWS else "bin")
    pip = [str(programs / "python"), "-m", "pip", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--no-index", str(wheel)], check=True)
    return programs


def try_out(programs: Path) -> None:
    for command, expected in [
        (["mgtp", "prove", "examples/tour.mgtp"], "Unsatisfiable"),
        (["mgtp", "prove", "examples/barber.tptp"], "SZS status Theorem"),
        (["mgtp", "models", "examples/seating.lp"], "ptimum"),
        (["mgtp", "query", "examples/family.pl", "--goal", "X is 6 * 7"], "X = 42"),
        (["mgtp-lsp", "--version"], "mgtp-lsp"),
    ]:
        arguments = [str(programs / command[0]), *command[1:]]
        done = subprocess.run(
            arguments, check=False, cwd=CHECKOUT, capture_output=True, encoding="utf-8"
        )
        if done.returncode != 0 or expected not in done.stdout:
            sys.exit(f"`{' '.join(command)}` does not say {expected}:\n{done.stdout}{done.stderr}")


def main(folder: Path) -> None:
    [wheel] = folder.glob("*.whl")
    _, version, *_, platform = wheel.stem.split("-")
    name = f"mgtp-lsp-{version}-{platform}"
    with tempfile.TemporaryDirectory() as scratch:
        programs = install(wheel, Path(scratch, "environment"))
        try_out(programs)

        contents = Path(scratch, name)
        contents.mkdir()
        for file in [*(programs / program for program in PROGRAMS), CHECKOUT / "LICENSE"]:
            shutil.copy(file, contents)
        shutil.make_archive(str(folder / name), "zip" if IS_WINDOWS else "gztar", scratch, name)

        build = ["node", str(CHECKOUT / "editors/vscode/build.mjs"), str(folder / f"{name}.vsix")]
        subprocess.run(build, env={**os.environ, "MGTP_BIN": str(contents)}, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
