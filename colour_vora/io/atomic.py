"""Write a file whole, or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from colour_vora.io.source import as_path
from colour_vora.utilities.hints import FilePath


def write_atomically(path: FilePath, content: bytes) -> None:
    """Replace the file at ``path`` with ``content``."""
    with replacing(path) as file:
        file.write(content)


@contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """Yield an open file that replaces ``path`` once it is on the disk."""
    with drafting(path) as draft, draft.open("xb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def drafting(path: FilePath) -> Iterator[Path]:
    """
    Yield the path of a draft, which replaces ``path`` if nothing fails.

    The file keeps its permissions and any link to it. The draft has its extension.
    """
    # Before Python 3.13, Path.resolve raises RuntimeError for a link to itself.
    target = Path(os.path.realpath(as_path(path)))
    draft = target.with_name(f".{secrets.token_hex(8)}{as_path(path).suffix}")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.errno is None or str(error.filename or draft) != str(draft):
            raise
        raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
