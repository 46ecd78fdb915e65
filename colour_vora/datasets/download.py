"""The cameras of rawtoaces-data, fetched on request into the user's cache."""

from __future__ import annotations

import hashlib
import logging
import os
import time
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from colour import MultiSpectralDistributions

from colour_vora.io.cameras import read_sensitivities
from colour_vora.utilities.hints import Progress
from colour_vora.utilities.text import listing, printable

_COMMIT = "e9b8503cf8a0641f40e5345d9757bde60c15f423"
_URL = (
    "https://raw.githubusercontent.com/AcademySoftwareFoundation/rawtoaces-data/"
    f"{_COMMIT}/data/camera/"
)
# In seconds: how long to wait for a silent server; the pause before each new try of a
# busy one; and the longest pause that it may ask for instead.
_TIME_OUT = 30
_PAUSES = (1, 2, 4, 8)
_LONGEST_PAUSE = 60
_BUSY = {429, 500, 502, 503, 504}
CREDIT = (
    "The cameras are from the Academy Software Foundation's rawtoaces-data "
    "(Apache-2.0), as measured by Weta Digital, scitech and the National Physical "
    "Laboratory."
)


class _Entry(NamedTuple):
    file: str
    sha256: str


@cache
def registry() -> dict[str, _Entry]:
    """Return each camera's file and its hash, by the camera's name."""
    text = files("colour_vora.datasets").joinpath("rawtoaces.tsv").read_text("utf-8")
    rows = (line.split("\t") for line in text.splitlines())
    return {name: _Entry(file, sha256) for file, sha256, name in rows}


def cache_path(name: str) -> Path:
    """Return the place of a file or a folder in the user's cache."""
    from platformdirs import user_cache_path

    root = os.environ.get("COLOUR_VORA_CACHE") or user_cache_path("colour-vora")
    return Path(root, name).expanduser()


def cache_folder() -> Path:
    """Return where the cameras' files are kept."""
    return cache_path("rawtoaces-data")


def downloaded_names() -> list[str]:
    """Return the names of the cameras that are in the cache."""
    try:
        present = {path.name for path in cache_folder().iterdir()}
    except OSError:
        return []
    return [name for name, entry in registry().items() if entry.file in present]


def downloaded_camera(name: str) -> MultiSpectralDistributions:
    """Return a camera from the cache, if its file is as it was published."""
    file, sha256 = registry()[name]
    path = cache_folder() / file
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        raise ValueError(
            f"{path} has changed since it was downloaded; run download_cameras() to "
            "mend it"
        )
    return read_sensitivities(path)


def download_cameras(
    *, url: str | None = None, progress: Progress | None = None
) -> dict[str, MultiSpectralDistributions]:
    """
    Fetch the 52 cameras of rawtoaces-data, which then go by name, offline.

    The data are the Academy Software Foundation's (Apache-2.0), as measured by Weta
    Digital, scitech and the National Physical Laboratory. They go to the user's cache,
    or to the folder that the environment variable ``COLOUR_VORA_CACHE`` names. Each
    file is checked against its SHA-256, and one that is there and sound is not fetched,
    so a rerun resumes. A busy server is tried five times.

    Parameters
    ----------
    url
        The folder that holds the files, in place of the project's own on GitHub.
    progress
        Called with the files done and the files in all.

    Returns
    -------
    dict
        The cameras, by name.
    """
    import pooch  # Slow to import.

    if not isinstance(url, str | None):
        raise TypeError(f"url must be a str, not {type(url).__name__}")
    base = (url or _URL).rstrip("/")
    if not base.lower().startswith(("http://", "https://")):
        raise ValueError(f'url must start with https:// or http://, not "{base}"')
    folder = cache_folder()
    folder.mkdir(parents=True, exist_ok=True)
    changed = []
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel(logging.WARNING)
    try:
        for done, (file, sha256) in enumerate(registry().values(), 1):
            try:
                _fetch(f"{base}/{file}", sha256, folder / file)
            except OSError as error:
                cause = printable(f"could not download {file} from {base}: {error}")
                raise OSError(
                    f"{cause}. The files so far are kept; run it again to resume"
                ) from None
            except ValueError:
                changed.append(file)
            if progress:
                progress(done, len(registry()))
    finally:
        logger.setLevel(level)
    if changed:
        raise ValueError(
            f"{base} gave {listing(changed)} with another hash than the published one; "
            "they were not kept"
        )
    return {name: downloaded_camera(name) for name in registry()}


def _fetch(url: str, sha256: str, path: Path) -> None:
    """Fetch one file, and try again while the server says that it is busy."""
    import pooch

    downloader = pooch.HTTPDownloader(timeout=_TIME_OUT)
    for pause in (*_PAUSES, None):
        try:
            # It moves a file into place only once that is whole and has this hash.
            pooch.retrieve(
                url, f"sha256:{sha256}", path.name, path.parent, downloader=downloader
            )
            return
        except OSError as error:
            response = getattr(error, "response", None)
            if pause is None or response is None or response.status_code not in _BUSY:
                raise
            asked = response.headers.get("Retry-After", "")
            time.sleep(min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause)
