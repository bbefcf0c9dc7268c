"""Makes gmpy2, mpmath and SymPy several times as fast on large numbers, with the same results.

    import fastmpn
    fastmpn.enable()

From then on, fastmpn forms the products, quotients and modular powers of every GMP in the process.
Python's own `int` does not use GMP, and is not changed.
"""

from __future__ import annotations

import contextlib
import ctypes
import importlib
import itertools
import operator
import os
import warnings
from typing import NamedTuple

__all__ = ["Gmp", "NotReachedWarning", "enable", "stats"]

_MAX_THREADS = 1024
_TEXT = ctypes.c_char_p
_GmpCallback = ctypes.CFUNCTYPE(None, _TEXT, _TEXT, ctypes.c_int, _TEXT, ctypes.c_void_p)


class Gmp(NamedTuple):
    """A GMP whose calls now come to fastmpn.

    Attributes:
        path: Its file, or "" if it is inside the interpreter.
        name: As "GMP 6.3.0".
        detail: How it was reached.
    """

    path: str
    name: str
    detail: str


class NotReachedWarning(RuntimeWarning):
    """`enable` found no GMP that it could speed up."""


def _own_library() -> ctypes.CDLL:
    # In the global scope, it is told of each GMP that is loaded later.
    return ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libfastmpn.so"), os.RTLD_GLOBAL)


def _loaded_library() -> ctypes.CDLL | None:
    """Ours if it is loaded, or the one that `fastmpn run` has preloaded."""
    process = ctypes.CDLL(None)
    return process if hasattr(process, "fastmpn_reach") else None


def _thread_count(threads: int | str) -> int:
    if threads == "auto":
        return min(len(os.sched_getaffinity(0)), _MAX_THREADS)
    if isinstance(threads, bool) or not hasattr(threads, "__index__"):
        fault = ValueError if isinstance(threads, str) else TypeError
        raise fault(f'threads must be an int or "auto", not {threads!r}')
    count = operator.index(threads)
    if not 1 <= count <= _MAX_THREADS:
        raise ValueError(f"threads must be from 1 to {_MAX_THREADS}, not {count}")
    return count


def enable(threads: int | str | None = None) -> list[Gmp]:
    """Speeds up every GMP in this process, whether it is in use already or is loaded later.

    It may be called again, and cannot be undone. It imports gmpy2, if that is installed. Forked
    children inherit the effect, and spawned ones must call it themselves.

    Args:
        threads: The most threads for one product, or "auto" for one on each CPU that the process
            may use. By default the count stays as it is: FASTMPN_THREADS, or else 1.

    Returns:
        The GMPs that are reached. If there is none, a `NotReachedWarning` says why.

    Raises:
        TypeError: `threads` is neither an int nor a string.
        ValueError: `threads` is not "auto", nor from 1 to 1024.
    """
    count = None if threads is None else _thread_count(threads)
    with contextlib.suppress(ImportError):
        importlib.import_module("gmpy2")
    library = _loaded_library() or _own_library()
    if count is not None:
        library.fastmpn_set_threads(count)

    reached: list[Gmp] = []
    missed: list[Gmp] = []

    def found(path: bytes, name: bytes, is_reached: int, detail: bytes, _: object) -> None:
        (reached if is_reached else missed).append(Gmp(*map(os.fsdecode, (path, name, detail))))

    library.fastmpn_reach(_GmpCallback(found), None)
    if not reached:
        causes = "; ".join(f"{gmp.path}: {gmp.detail}" for gmp in missed)
        message = causes or "no GMP is loaded; mpmath and SymPy use one if gmpy2 is installed"
        warnings.warn(f"fastmpn has sped nothing up: {message}", NotReachedWarning, stacklevel=2)
    return reached


def stats() -> dict[str, int]:
    """Returns the calls that fastmpn has served since `enable`, by function: {"mpn_mul": 12, ...}.

    Operands of up to a few thousand bits go straight to a kernel, and are counted only if
    FASTMPN_STATS is 1.
    """
    library, calls = _loaded_library(), ctypes.c_ulong()
    if library is None:
        return {}
    library.fastmpn_calls.restype = _TEXT
    counts = {}
    for index in itertools.count():
        symbol = library.fastmpn_calls(index, ctypes.byref(calls))
        if symbol is None:
            break
        if calls.value:
            counts[symbol.decode().replace("__g", "")] = calls.value
    return counts
