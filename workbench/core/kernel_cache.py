"""Keeps compiled kernels on disk, under a digest of all the source that they depend on.

numba notices an edit to a kernel's own file, but not to a helper, a constant or a named tuple in
another. It would then run the old machine code on the new data.
"""

import hashlib
import pickle
import re
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize
from platformdirs import user_cache_path

from workbench.core import LOADED_AT

_PACKAGE = Path(__file__).parents[1]
# Parsing each file would take ten times as long.
_IMPORT = re.compile(r"^[ \t]*(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


def cache_for(function: Callable[..., Any]) -> Any:
    """The cache of a kernel. It keeps nothing where we cannot tell what the kernel depends on."""
    file = Path(function.__code__.co_filename)
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    try:
        if file.is_relative_to(_PACKAGE) and not any(map(_is_edited, _sources(file))):
            digest = _digest(file)
            root = users_folder or user_cache_path("routing-workbench")
            config.CACHE_DIR = str(Path(root, "kernels", digest))
            return _Cache(function, digest)
    except (OSError, RuntimeError):  # no source, or no folder to write in
        pass
    finally:
        config.CACHE_DIR = users_folder
    return caching.NullCache()


def _is_edited(file: Path) -> bool:
    return LOADED_AT < file.stat().st_mtime <= time.time()


@cache
def _digest(file: Path) -> str:
    return hashlib.sha256(b"\0".join(map(_text, _sources(file)))).hexdigest()[:16]


@cache
def _text(file: Path) -> bytes:
    return file.read_bytes()


@cache
def _sources(file: Path) -> list[Path]:
    """The file, and those of the package that it imports, however indirectly."""
    found, waiting = {file}, [file]
    while waiting:
        new = _imported(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found)


@cache
def _imported(file: Path) -> set[Path]:
    files = (
        each
        for module in _modules_named(file)
        for each in (module.with_suffix(".py"), module / "__init__.py")
    )
    return {each for each in files if each.is_relative_to(_PACKAGE) and each.is_file()}


def _modules_named(file: Path) -> Iterator[Path]:
    text = re.sub(r"#.*|\\\r?\n", "", _text(file).decode(errors="replace"))
    for origin, names in _IMPORT.findall(text):
        dots = len(origin) - len(origin.lstrip("."))
        start = file.parents[dots - 1] if dots else _PACKAGE.parent
        start = start.joinpath(*origin.split("."))
        if origin:
            yield start
        if start.is_dir():
            yield from (start.joinpath(*name.split(".")) for name in re.findall(r"[\w.]+", names))


def _fields(kind: Any) -> tuple[Any, ...]:
    """The names in a tuple, nested ones too. A kernel can take one that it never imports."""
    if not isinstance(kind, tuple | numba.types.BaseTuple):
        return ()
    return getattr(kind, "fields", ()), *map(_fields, kind)


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would crash the process, or worse, run."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            raise ValueError("a cached kernel is damaged")
        return super().rebuild(context, pickle.loads(data))


class _Keyed:
    """A kernel's files, where the machine code says which signature and processor it is for.

    numba numbers the files as they come, and without a lock. Two processes that save at once can
    leave one's entry of the index beside the other's code.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: object, code: object) -> None:
        self._files.save(key, (key, code))

    def load(self, key: object) -> object:
        saved_key, code = self._files.load(key) or (None, None)
        return code if saved_key == key else None


class _Cache(caching.FunctionCache):
    """Whatever goes wrong with the files costs a compilation, and no more."""

    _impl_class = _Checksummed

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        self._digest = digest
        self._cache_file: Any = _Keyed(self._cache_file)

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        # With the digest again, since numba turns to __pycache__ if it cannot write in our folder.
        return super()._index_key(signature, codegen), self._digest, _fields(signature)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)
