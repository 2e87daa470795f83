"""Compiles each source once. Every simulation imports the library's runtime modules afresh, and
Python keeps no bytecode for them where it may not write a .pyc file.
"""

from functools import lru_cache
from importlib.machinery import SourceFileLoader
from types import CodeType

_compile = SourceFileLoader.source_to_code


@lru_cache(maxsize=1024)
def _compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


def _source_to_code(
    loader: SourceFileLoader, source: bytes, path: str, *more: str, **options: int
) -> CodeType:
    if options or not isinstance(source, bytes):  # not an import
        return _compile(loader, source, path, *more, **options)  # type: ignore[arg-type]
    return _compiled(source, path)


PATCH = SourceFileLoader, "source_to_code", _source_to_code
