"""`python -m linter`."""

import os
import signal
import subprocess
import sys

from linter import find_binary


def main() -> None:
    try:
        command = [str(find_binary()), *sys.argv[1:]]
    except FileNotFoundError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    # Where the project has no environment of its own, this interpreter's serves.
    path = [os.path.dirname(sys.executable), os.environ.get("PATH", os.defpath)]
    os.environ["PATH"] = os.pathsep.join(path)
    if sys.platform == "win32":
        # Windows cannot replace a process. The child gets Ctrl-C too, and decides what follows.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
