"""The work that the wheel's profile-guided optimisation learns from.

`maturin build --pgo` runs this with an instrumented `linter` on the `PATH`. The packages are none
of the benchmark's, so that its figures hold for code which the build has not seen.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PACKAGES = [
    "aiohttp==3.14.5",
    "celery==5.7.0",
    "click==8.5.1",
    "docutils==0.23.2",
    "pytest==9.2.0",
    "scrapy==2.19.0",
    "trio==0.35.0",
]
EDITED = ["click/core.py", "celery/app/task.py", "_pytest/fixtures.py"]


# No block runs this often in the training.
MAX_COUNT = 10**11


def download(tools: Path, project: Path) -> None:
    subprocess.run([sys.executable, "-m", "venv", tools], check=True)
    python = tools / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    flags = ["--quiet", "--no-compile", "--no-deps", "--only-binary", ":all:"]
    subprocess.run(
        [python, "-m", "pip", "install", *flags, "--target", project, *PACKAGES],
        check=True,
    )


def check(project: Path, *arguments: str) -> None:
    command = [shutil.which("linter") or "linter", "check", "--exit-zero", *arguments]
    subprocess.run(command, cwd=project, stdout=subprocess.DEVNULL, check=True)


def find_profdata() -> str:
    """Prefers that of Rust's `llvm-tools`, since the versions must fit."""
    folder = subprocess.check_output(["rustc", "--print", "target-libdir"], text=True)
    path = os.pathsep.join(
        [str(Path(folder.strip()).parent / "bin"), os.environ["PATH"]]
    )
    return shutil.which("llvm-profdata", path=path) or "llvm-profdata"


def is_kept(function: str) -> bool:
    # With a profile, the parser of `libcst` had not compiled after a quarter of an hour.
    if "libcst_native" in function.partition("\n#")[0]:
        return False
    counters = function.partition("# Counter Values:")[2].partition("#")[0]
    return all(int(count) <= MAX_COUNT for count in counters.split())


def clean_profile(folder: Path) -> None:
    """One counter has been seen to hold garbage. Beside it, all other code counts as cold."""
    profiles = sorted(folder.glob("*.profraw"))
    command = [find_profdata(), "merge", "--text", "-o", "-", *map(str, profiles)]
    functions = subprocess.check_output(command, text=True).split("\n\n")
    for profile in profiles:
        profile.unlink()
    # `llvm-profdata` tells the format by the content.
    (folder / "all.profraw").write_text(
        "\n\n".join(filter(is_kept, functions)), newline="\n"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder, "project")
        download(Path(folder, "tools"), project)
        check(project)
        for name in EDITED:
            with (project / name).open("a", encoding="utf-8") as file:
                file.write("# edited\n")
            check(project, name)
            check(project)
            check(project)
        check(project, "--fix", "click", "trio")
    clean_profile(Path(os.environ["LLVM_PROFILE_FILE"]).parent)


if __name__ == "__main__":
    main()
