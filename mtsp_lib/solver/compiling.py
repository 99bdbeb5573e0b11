"""Numba without the wait: inner loops run as plain Python until their machine code is ready.

A separate process compiles them once, into a cache. Both forms do the same arithmetic in the
same order, so a solve gives the same answer whichever it meets, and may switch halfway.
"""

import functools
import hashlib
import os
import platform
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from importlib.metadata import version
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import platformdirs

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")

# A compiling process that has been silent for this long is taken to have died.
ABANDONED_AFTER_SECONDS = 180
# Compiles this very copy of the package, even if another is installed.
BUILD = """
import importlib.machinery, importlib.util, sys
spec = importlib.machinery.PathFinder.find_spec("mtsp_lib", sys.argv[1:])
package = sys.modules["mtsp_lib"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(package)
package.solver.compile_kernels()
"""

_helpers: dict[Callable[..., Any], bool] = {}
_signatures: dict[Callable[..., Any], str] = {}
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_builders: list[subprocess.Popen[bytes]] = []
_loading = threading.Lock()

on_checkpoint: ContextVar[Callable[[], None]] = ContextVar("on_checkpoint", default=lambda: None)


def checkpoint() -> None:
    """Let the clock stop a loop that runs as plain Python. Compiled, this does nothing."""
    on_checkpoint.get()()


def helper(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Mark a function that kernels call, and that neither makes an array nor returns one."""
    _helpers[function] = False
    return function


def allocating_helper(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Mark any other function that kernels call."""
    _helpers[function] = True
    return function


def kernel(
    signature: str,
) -> Callable[[Callable[_Arguments, _Value]], Callable[_Arguments, _Value]]:
    """Mark a function that Python calls, with the Numba types of its arguments."""

    def decorate(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
        _signatures[function] = f"({signature},)"

        @functools.wraps(function)
        def fastest(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
            return _compiled.get(function, function)(*arguments, **options)

        return fastest

    return decorate


def compile_kernels() -> None:
    """Compile the solver's inner loops now, or load them if that has been done before.

    `solve` never needs this. Call it before timing anything.
    """
    with _loading:
        import numba

        _register_helpers()
        config: Any = numba.config
        usual, config.CACHE_DIR = config.CACHE_DIR, str(_cache_folder())
        try:
            ready = {
                function: _compiled.get(function) or numba.njit(signature, cache=True)(function)
                for function, signature in _signatures.items()
            }
        finally:
            config.CACHE_DIR = usual
        _compiled.update(ready)
    with suppress(OSError):
        (_cache_folder() / "ready").touch()


def compile_in_background() -> bool:
    """Start a process that fills the cache, unless one has. Tell whether the cache is ready."""
    if (_cache_folder() / "ready").exists():
        return True
    if not _builders:
        _start_builder(_cache_folder())
    elif _builders[0].poll():
        _warn_of_slowness("the process that compiles them failed")
    return False


def speed_up(patience: float) -> None:
    """Load the kernels if the cache is ready, and wait up to `patience` seconds for that."""
    if not _compiled and compile_in_background():
        _loader().join(patience)


@functools.cache
def _loader() -> threading.Thread:
    """Load in a thread, since importing Numba takes a second or two and cannot be cut short."""

    def load() -> None:
        try:
            compile_kernels()
        except Exception as error:  # Numba fails in many ways; the plain kernels are still right.
            _warn_of_slowness(f"{type(error).__name__}: {error}")

    thread = threading.Thread(target=load, name="mtsp kernels")
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=thread.join)  # A child must not inherit half an import.
    thread.start()
    return thread


@functools.cache
def _register_helpers() -> None:
    from numba.extending import overload, register_jitable

    overload(checkpoint)(lambda: lambda: None)
    for function, allocates in _helpers.items():
        # Counting references to arrays is most of a small helper's time, and only new ones need it.
        register_jitable(_nrt=allocates)(function)


@functools.cache
def _cache_folder() -> Path:
    """Name the cache after all that would outdate it, so that loading never means compiling."""
    package = Path(__file__).resolve().parent
    modules = sorted({function.__code__.co_filename for function in (*_signatures, *_helpers)})
    sources = [(name, os.stat(name).st_mtime_ns, os.stat(name).st_size) for name in modules]
    facts = (sources, sys.version, version("numba"), platform.node(), platform.machine())
    beside = package / "__pycache__"
    writable = os.access(beside if beside.exists() else package, os.W_OK)
    parent = beside if writable else platformdirs.user_cache_path("mtsp-workbook")
    return parent / f"kernels-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def _start_builder(folder: Path) -> None:
    claim = folder / "compiling"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if claim.exists() and time.time() - claim.stat().st_mtime > ABANDONED_AFTER_SECONDS:
            claim.unlink(missing_ok=True)
        claim.touch(exist_ok=False)
        home = str(Path(__file__).resolve().parents[2])
        _builders.append(
            subprocess.Popen(
                # -P keeps a student's own random.py, in the working folder, out of the imports.
                [sys.executable, "-P", "-c", BUILD, home],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # An interrupt meant for the solve must not reach it.
            )
        )
    except FileExistsError:  # Another process is compiling.
        pass
    except OSError as error:
        _warn_of_slowness(f"{folder} cannot be written: {error.strerror}")


@functools.cache  # Once for each cause.
def _warn_of_slowness(cause: str) -> None:
    warnings.warn(
        f"The solver's inner loops run uncompiled, many times slower ({cause}). "
        "Call mtsp_lib.solver.compile_kernels() to compile them here, or to see what goes wrong.",
        stacklevel=2,
    )
