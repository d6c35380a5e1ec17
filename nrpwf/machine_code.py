"""How numba compiles our functions, and where their machine code is kept between runs.

numba's own cache is not used. It watches only a function's own file for changes, an empty or damaged file
stops every later run, and on Windows it can hang in a folder that the user may not write to. Ours is one file
for each compiled function, with a name made from all that the code depends on.
"""

import hashlib
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import numba
import numpy as np
from numba.core import caching, compiler, registry, serialize
from platformdirs import user_cache_path

from nrpwf import dispatchers

Function = TypeVar("Function", bound=Callable[..., Any])

SHIPPED = Path(__file__).with_name("precompiled")
"""The Windows download brings its machine code in this folder."""


def entry_point(function: Function, digest: str, **options: Any) -> Function:
    """Compile a function that Python calls, on its first use, and keep the machine code.

    Args:
        function: What to compile. Its machine code includes that of all that it calls.
        digest: From `digest_of`, for every file that it is built from.
        options: For `numba.njit`.
    """
    dispatcher: Any = dispatchers.Dispatcher(function, options | {"nogil": True})
    dispatcher._cache = _Cache(f"{function.__name__}-{_digest(function.__module__, digest)}")
    return cast(Function, dispatcher)


def inner_function(function: Function, **options: Any) -> Function:
    """Compile a function that only compiled code may call, which is quicker to compile."""
    return cast(Function, dispatchers.InnerDispatcher(function, options))


def digest_of(sources: Iterable[Path]) -> str:
    """Sum up some source files, and those that compile them, in a word that changes when any does."""
    compilers = Path(__file__), Path(dispatchers.__file__)
    return _digest(*(path.read_bytes() for path in (*compilers, *sorted(sources))))


def is_kept(function: Callable[..., Any]) -> bool:
    """Say whether there is sound machine code for an entry point, on this machine."""
    return bool(cast(Any, function)._cache.is_filled())


def start_numba() -> None:
    """Do the loading that numba would otherwise do at the first call. It can take seconds."""
    registry.cpu_target.target_context.refresh()


def folders() -> list[Path]:
    """List where machine code is looked for. New code goes to the first of them that will take it."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    return [user_cache_path("nrpwf", appauthor=False), SHIPPED]


class _Cache(caching.NullCache):
    """The files of one function. It has one for each set of argument types, which numba calls a signature."""

    def __init__(self, name: str) -> None:
        self._name = name

    def is_filled(self) -> bool:
        pattern = f"{self._name}-{_machine()}-*.nbc"
        return any(_contents(path) for folder in folders() for path in folder.glob(pattern))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        start_numba()
        for folder in folders():
            if contents := _contents(folder / self._file_name(sig)):
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(contents))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        assert not cres.library.has_dynamic_globals, "The code holds an address in this process."
        contents = zlib.compress(serialize.dumps(cres._reduce()))
        for folder in folders():
            with suppress(OSError):
                _write_whole(contents, folder / self._file_name(sig))
                return

    def _file_name(self, signature: Any) -> str:
        return f"{self._name}-{_machine()}-{_digest(signature)}.nbc"


@cache
def _machine() -> str:
    """Sum up the system, the processor and the libraries that machine code is made for."""
    processor = registry.cpu_target.target_context.codegen().magic_tuple()
    return _digest(processor, sys.version_info[:2], numba.__version__, np.__version__)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def _contents(path: Path) -> bytes | None:
    """Read a file, unless it is missing or damaged. The compression has a checksum, which tells."""
    try:
        return zlib.decompress(path.read_bytes())
    except (OSError, zlib.error):
        return None


def _write_whole(contents: bytes, path: Path) -> None:
    """Write a file so that another process sees all of it or none."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid4().hex}.tmp")
    try:
        draft.write_bytes(contents)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
