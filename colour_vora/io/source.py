"""A file being read: its limits, its text, and messages that name it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from io import BytesIO
from os import PathLike
from pathlib import Path
from zipfile import ZipFile

from colour_vora.spectra.grid import MAXIMUM_WAVELENGTHS
from colour_vora.utilities.hints import FilePath
from colour_vora.utilities.text import printable
from colour_vora.utilities.warning import warn

MAXIMUM_BYTES = 64 * 2**20
_CURVE_LIMIT = f"a curve may have {MAXIMUM_WAVELENGTHS:,} wavelengths"

# By the byte-order mark. UTF-32's comes first, since UTF-16's is its start.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")


def as_path(path: object) -> Path:
    """Return a user's ``path`` argument as a path."""
    if not isinstance(path, str | PathLike):
        raise TypeError(f"path must be a str or a Path, not {type(path).__name__}")
    return Path(path)


class SourceError(ValueError):
    """A fault in a file, in a message that names it."""


class NoSpectraError(SourceError):
    """A file holds no spectra at all, though it may hold a chart's patches."""


class Source:
    """
    The content of one file, within the limit on size.

    ``own_limit`` is the tighter one on what the caller wants from it, in words.
    """

    def __init__(self, path: FilePath, own_limit: str = _CURVE_LIMIT) -> None:
        self.path = path = as_path(path)
        self.own_limit = own_limit
        self._code_page_assumed = False
        self._notes: set[str] = set()
        if path.exists() and not path.is_file():
            kind = "a folder" if path.is_dir() else "a device or a pipe"
            raise self.error(f"is {kind}, where one file is needed")
        self.require_size(path.stat().st_size)
        self.content = path.read_bytes()

    def error(self, message: str, kind: type[SourceError] = SourceError) -> ValueError:
        """Return an error that names the file."""
        return kind(printable(f"{self.path}: {message}"))

    def note(self, message: str) -> None:
        """Warn, once, of something inferred or dropped."""
        if message not in self._notes:
            self._notes.add(message)
            warn(f"{self.path}: {message}")

    def note_name(self, name: str) -> None:
        """Warn if ``name`` may have come out wrong, as the file is not Unicode."""
        if self._code_page_assumed and not name.isascii():
            self.note("is not Unicode, so its names may be spelt wrongly")

    def require_size(self, size: int, state: str = "") -> None:
        """Refuse more bytes than the limit."""
        if size > MAXIMUM_BYTES:
            raise self.error(
                f"is {size / 2**20:,.1f} MB{state}, over the limit of "
                f"{MAXIMUM_BYTES >> 20} MB"
            )

    def require_at_most(self, most: int, count: float, things: str, *more: str) -> None:
        """Refuse a ``count`` of ``things`` above ``most``, and say any ``more``."""
        if count > most:
            raise self.error(
                "; ".join([f"is over the limit of {most:,} {things}", *more])
            )

    def require_wavelengths(self, count: float) -> None:
        """Refuse a curve of more wavelengths than the limit."""
        self.require_at_most(MAXIMUM_WAVELENGTHS, count, "wavelengths")

    @contextmanager
    def parsing(self, what: str) -> Iterator[None]:
        """Turn whatever a library raises on a damaged file into one line."""
        try:
            yield
        except SourceError:
            raise
        except Exception as error:
            raise self.error(f"is not a readable {what}: {error}") from None

    def unzipped(self, *endings: str) -> Iterator[tuple[str, bytes]]:
        """Yield the name and the content of each part with one of these ``endings``."""
        with ZipFile(BytesIO(self.content)) as archive:
            parts = archive.infolist()
            self.require_size(sum(part.file_size for part in parts), " unpacked")
            for part in parts:
                if part.filename.endswith(endings):
                    with archive.open(part) as file:
                        # No more than its stated size, which may be a lie.
                        yield part.filename, file.read(part.file_size)

    @property
    def is_text(self) -> bool:
        """Whether the content can be decoded."""
        try:
            return bool(self.text)
        except SourceError:
            return False

    @cached_property
    def text(self) -> str:
        """The content decoded, with one kind of line end."""
        try:
            text = self.content.decode(self._encoding())
        except (UnicodeError, LookupError):
            text = _decode_code_page(self.content)
            self._code_page_assumed = True
        if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:4096])) > 8:
            raise self.error("is not text, nor a format that we read; export it as CSV")
        # Instruments pad their fields with NULs.
        text = text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\x00", " ")
        if not text or text.isspace():
            raise self.error("is empty")
        return text.replace("\r\n", "\n").replace("\r", "\n")

    def _encoding(self) -> str:
        head = self.content[:400]
        for encoding, marks in _MARKS.items():
            if head.startswith(marks):
                return encoding
        # Without its mark, UTF-16 shows as zeros in every other byte.
        even = head[::2].count(0)
        odd = head[1::2].count(0)
        if abs(even - odd) > len(head) / 4:
            return "utf-16-be" if even > odd else "utf-16-le"
        declared = _DECLARED.match(head)
        return declared[1].decode() if declared else "utf-8"


def _decode_code_page(content: bytes) -> str:
    """Decode text of an unknown Windows code page; its numbers are the same in all."""
    # In East Asian code pages a character's second byte can be a backslash or a bar,
    # which would break an escape or a cell.
    if re.search(rb"[\x81-\xfe][\\|]", content):
        for encoding in ("cp932", "gbk", "cp950"):
            with suppress(UnicodeError):
                return content.decode(encoding)
    return content.decode("cp1252", errors="replace")
