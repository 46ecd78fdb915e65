"""Tell the rows of a table from the titles, notes and comments around them."""

import re

import numpy as np

from colour_vora.io.labels import is_wavelength
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import Kind
from colour_vora.io.tables.layout import says_micrometres
from colour_vora.io.tables.sheet import Sheet
from colour_vora.spectra.axes import in_scale, middle_value

# What a spoilt wavelength looks like, as against a word such as "Mean".
_SPOILT = re.compile(r"\D{0,12}\d.*|#.*|-?inf.*|nan?|n/a|null|-+|", re.IGNORECASE)


def find_body(
    source: Source, sheet: Sheet, axis: int, columns: list[int]
) -> np.ndarray | None:
    """Return the rows of any table with wavelengths in ``axis`` and values beside."""
    wavelengths = sheet.numbers[:, axis]
    numeric = sheet.numeric[:, columns]
    # Each of these masks has an entry for each row of the sheet.
    paired = sheet.numeric[:, axis] & numeric.any(axis=1)
    if paired.sum() < 2:
        return None
    counts = numeric[paired].sum(axis=0)
    numeric = numeric[:, counts >= counts.max() / 2]  # Less any columns of notes.
    full = np.asarray(numeric.all(axis=1))
    plausible = in_scale(wavelengths, middle_value(wavelengths[paired]))
    steps = np.diff(wavelengths[paired])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if in_order and says_micrometres(sheet, axis, int(paired.argmax())):
        plausible = wavelengths > 0

    # Numbers above the heading are details of the export.
    for row in np.flatnonzero(sheet.kinds[:, axis] == Kind.TEXT)[:1000]:
        if (plausible & full)[:row].sum() >= 3 or not (plausible & paired)[row:].any():
            break
        if is_wavelength(sheet.cell(row, axis)) and sheet.kinds[row, columns].any():
            plausible[:row] = False
    sound = wavelengths[plausible & paired]
    if not len(sound):
        return None

    # A row with a bad value still belongs, if its wavelength is near the rest.
    margin = max(np.ptp(sound) / 2, 1e-3 * sound.max())
    near = (wavelengths >= sound.min() - margin) & (wavelengths <= sound.max() + margin)
    rows = np.flatnonzero(plausible & near)
    if sheet.loose:
        rows = _without_sentences(source, sheet, rows)

    first, last = rows[[0, -1]]
    for row in np.setdiff1d(range(first, last), rows):
        _check_interruption(source, sheet, row, axis, rows, numeric[row].any())
    for row, end in ((first - 1, first), (last + 1, last)):
        if 0 <= row < len(full) and full[row] and _touches(sheet, row, end, rows):
            _check_neighbour(source, sheet, row, axis, columns, above=row < first)
    return rows


def _touches(sheet: Sheet, row: int, end: int, rows: np.ndarray) -> bool:
    """Return whether ``row`` is as near the table's ``end`` as its own rows stand."""
    if sheet.transposed or len(rows) < 2:
        return True
    lines = sheet.lines
    return abs(lines[row] - lines[end]) <= np.median(np.diff(lines[rows]))


def _without_sentences(source: Source, sheet: Sheet, rows: np.ndarray) -> np.ndarray:
    """Drop a first or last row such as "400 to 700 nm", split at its spaces."""
    for end in (0, -1):
        line = sheet.lines[rows[end]]
        words = set(filter(str.isalpha, sheet.readings(line)[0]))
        if len(rows) > 2 and len(words) > 1 and sheet.cell(rows[end], 1) in words:
            source.note(f"skipped line {line} as a sentence")
            rows = np.delete(rows, end)
    return rows


def _bad_wavelength(sheet: Sheet, row: int, axis: int) -> str:
    if not sheet.numeric[row, axis]:
        return sheet.fault(row, axis)
    return (
        f'{sheet.place(row, axis)}: the wavelength "{sheet.cell(row, axis)}" does not '
        "fit the others"
    )


def _check_interruption(
    source: Source, sheet: Sheet, row: int, axis: int, rows: np.ndarray, filled: bool
) -> None:
    """Pass over a note inside the table, but not a bad row or a second table."""
    text = sheet.cell(row, axis)
    comment = sheet.comments[row]
    if not comment and not is_wavelength(text) and (filled or text[:1].isdigit()):
        raise source.error(_bad_wavelength(sheet, row, axis))
    if not (text or comment):
        return
    # The wavelengths at the table's start, either side of this row, and at its end.
    at = int(rows.searchsorted(row))
    first, before, after, final = sheet.numbers[rows[[0, at - 1, at, -1]], axis]
    restarts = abs(after - first) < abs(after - before) and after != final
    if at > 2 and len(rows) - at > 2 and (restarts or final == first):
        raise source.error(
            f"{sheet.place(row, axis)}: a second table starts here; put the tables "
            "side by side, or in files of their own"
        )
    if not comment:
        source.note("skipped lines of text inside the table")


def _check_neighbour(
    source: Source, sheet: Sheet, row: int, axis: int, columns: list[int], above: bool
) -> None:
    """Account for a row of values, with no wavelength, that touches the table."""
    text = sheet.cell(row, axis)
    values = sheet.numbers[row, columns]
    values = values[np.isfinite(values)]
    numbered = len(values) > 1 and (np.diff(values) == 1).all()
    if above and (is_wavelength(text) or (numbered and text in ("", "0"))):
        return
    if _SPOILT.fullmatch(text):
        raise source.error(_bad_wavelength(sheet, row, axis))
    source.note(f'skipped "{text[:40]}" at {sheet.place(row, axis)}: not a wavelength')
