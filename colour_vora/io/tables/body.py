"""Tell the rows of a table from the titles, notes and comments around them."""

import re

import numpy as np

from colour_vora.io.labels import is_wavelength
from colour_vora.io.source import Source
from colour_vora.io.tables.axes import in_scale, says_micrometres
from colour_vora.io.tables.cells import Kind, describe_bad_cell
from colour_vora.io.tables.sheet import Sheet

# What a spoilt wavelength looks like, as against a word such as "Mean".
_SPOILT = re.compile(r"\D{0,12}\d.*|#.*|-?inf.*|nan?|n/a|null|-+|", re.IGNORECASE)


def find_body(
    source: Source, sheet: Sheet, axis: int, columns: list[int]
) -> np.ndarray:
    """Return the rows of the table with wavelengths in ``axis`` and values beside."""
    wavelengths = sheet.numbers[:, axis]
    numeric = sheet.kinds[:, columns] >= Kind.NUMBER
    core = np.isfinite(wavelengths) & numeric.any(axis=1)
    if core.sum() < 2:
        return np.array([], dtype=int)
    counts = numeric[core].sum(axis=0)
    numeric = numeric[:, counts >= counts.max() / 2]
    plausible = in_scale(
        wavelengths, float(np.sort(wavelengths[core])[core.sum() // 2])
    )
    steps = np.diff(wavelengths[core])
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if in_order and says_micrometres(sheet, axis, int(core.argmax())):
        plausible = wavelengths > 0
    valued = np.asarray(numeric.all(axis=1))

    # Numbers above the heading are details of the export.
    for row in np.flatnonzero(sheet.kinds[:, axis] == Kind.TEXT)[:1000]:
        if (plausible & valued)[:row].sum() >= 3 or not (plausible & core)[row:].any():
            break
        if is_wavelength(sheet.cell(row, axis)) and _heads_values(sheet, row, columns):
            plausible[:row] = False
    if not (plausible & core).any():
        return np.array([], dtype=int)

    # A row with a bad value still belongs, if its wavelength is near the rest.
    sound = wavelengths[plausible & core]
    margin = max(np.ptp(sound) / 2, 1e-3 * sound.max())
    near = (wavelengths >= sound.min() - margin) & (wavelengths <= sound.max() + margin)
    rows = np.flatnonzero(plausible & near)
    if sheet.loose:
        rows = _without_sentences(source, sheet, rows)

    filled = np.asarray(numeric.any(axis=1))
    for row in np.setdiff1d(np.arange(rows[0], rows[-1]), rows).tolist():
        _check_interruption(source, sheet, row, axis, rows, filled[row])
    for row in (rows[0] - 1, rows[-1] + 1):
        if 0 <= row < len(valued) and valued[row] and _touches(sheet, row, rows):
            _check_neighbour(source, sheet, row, axis, columns, above=row < rows[0])
    return rows


def _touches(sheet: Sheet, row: int, rows: np.ndarray) -> bool:
    """Return whether no more empty lines part ``row`` from the table than its own."""
    if sheet.transposed or len(rows) < 2:
        return True
    lines = np.array(sheet.lines)
    nearest = rows[0] if row < rows[0] else rows[-1]
    return bool(abs(lines[row] - lines[nearest]) <= np.median(np.diff(lines[rows])))


def _without_sentences(source: Source, sheet: Sheet, rows: np.ndarray) -> np.ndarray:
    """Drop a first or last row such as "400 to 700 nm", split at its spaces."""
    for end in (0, -1):
        line = sheet.lines[rows[end]]
        words = set(filter(str.isalpha, sheet.readings(line)[0]))
        if len(rows) > 2 and len(words) > 1 and sheet.cell(rows[end], 1) in words:
            source.note(f"skipped line {line} as a sentence")
            rows = np.delete(rows, end)
    return rows


def _heads_values(sheet: Sheet, row: int, columns: list[int]) -> bool:
    return bool(sheet.kinds[row, columns].any())


def _bad_wavelength(source: Source, sheet: Sheet, row: int, axis: int) -> ValueError:
    text = sheet.cell(row, axis)
    if sheet.kinds[row, axis] >= Kind.NUMBER:
        cause = f'the wavelength "{text}" does not fit the others'
    else:
        cause = describe_bad_cell(text)
    return source.error(f"{sheet.place(row, axis)}: {cause}")


def _check_interruption(
    source: Source, sheet: Sheet, row: int, axis: int, rows: np.ndarray, filled: bool
) -> None:
    """Pass over a note inside the table, but not a bad row or a second table."""
    text = sheet.cell(row, axis)
    comment = sheet.comments[row]
    if not comment and not is_wavelength(text) and (filled or text[:1].isdigit()):
        raise _bad_wavelength(source, sheet, row, axis)
    if not (text or comment):
        return
    at = int(rows.searchsorted(row))
    first, last, resumed, final = sheet.numbers[rows[[0, at - 1, at, -1]], axis]
    restarts = abs(resumed - first) < abs(resumed - last) and resumed != final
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
        raise _bad_wavelength(source, sheet, row, axis)
    source.note(f'skipped "{text[:40]}" at {sheet.place(row, axis)}: not a wavelength')
