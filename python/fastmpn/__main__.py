"""`python -m fastmpn script.py`: runs a script, or a module, with fastmpn enabled."""

from __future__ import annotations

import argparse
import importlib.util
import os
import runpy
import sys

from . import enable


def _is_module(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is not None
    except (ImportError, ValueError):
        return False


def main() -> None:
    """Gives the script the arguments, path and name that Python itself would."""
    parser = argparse.ArgumentParser("python -m fastmpn", description="Run Python with fastmpn on.")
    parser.add_argument("--threads", metavar="N", help="threads for one product: a number, or auto")
    parser.add_argument("-m", action="store_true", dest="is_module", help="SCRIPT names a module")
    # One list keeps a "--" among the script's own arguments.
    parser.add_argument("command", nargs=argparse.REMAINDER, metavar="SCRIPT [ARGUMENT ...]")
    options = parser.parse_args()
    command = options.command[1:] if options.command[:1] == ["--"] else options.command
    if not command:
        parser.error("a script is required")
    script, threads = command[0], options.threads
    if not (_is_module(script) if options.is_module else os.access(script, os.R_OK)):
        parser.error(f"cannot open {script!r}")
    try:
        enable(int(threads) if threads and threads.isdecimal() else threads)
    except ValueError as error:
        parser.error(str(error))

    sys.argv = command
    if options.is_module:
        runpy.run_module(script, run_name="__main__", alter_sys=True)
    else:
        sys.path[0] = os.path.dirname(os.path.realpath(script))
        runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main()
