"""Finds the `linter` program that was installed with this package."""

from __future__ import annotations

import sysconfig
from importlib.metadata import distribution
from pathlib import Path

__all__ = ["find_binary"]


def find_binary() -> Path:
    """The installer's own record says where it went, whatever scheme was used."""
    name = "linter" + (sysconfig.get_config_var("EXE") or "")
    installed = distribution("linter")
    recorded = [
        Path(str(it.locate())) for it in installed.files or [] if it.name == name
    ]
    # `pip install --target` moves the program after it has written the record.
    beside = Path(__file__).parent.parent / "bin" / name
    for path in [*recorded, beside]:
        if path.is_file():
            return path.resolve()
    raise FileNotFoundError(
        f"the `{name}` program is missing: install the package again"
    )
