"""Turn a sheet of cells into curves, in one table or in several."""

import re
from itertools import pairwise

import numpy as np

from colour_vora.io.labels import (
    is_bare,
    is_wavelength,
    length_unit,
    own_name,
    rgb_channel,
    unit_of,
)
from colour_vora.io.records import (
    Curve,
    Dataset,
    Glass,
    in_visible,
    is_unnamed,
    labels_of,
    unnamed,
)
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.body import find_body
from colour_vora.io.tables.cells import Kind, counts_up, number_in
from colour_vora.io.tables.headings import find_headings, find_properties
from colour_vora.io.tables.layout import find_axes
from colour_vora.io.tables.sheet import Sheet
from colour_vora.spectra.axes import in_scale
from colour_vora.spectra.other_units import apparent_unit, headed_unit
from colour_vora.utilities.hints import Array

#: How we head the wavelengths that we write.
WAVELENGTH_HEADING = "wavelength"
MAXIMUM_BLOCKS = 10_000
NO_TABLE = (
    "holds no table: it needs two or more wavelengths, in order or headed "
    '"wavelength", with values beside them'
)
_INTERNAL = re.compile(r"(?i)internal transmi|reintransmission")


def read_table(source: Source, sheet: Sheet) -> list[Dataset]:
    """Return each table on ``sheet``: usually one, or none."""
    sheet, axes = find_axes(sheet)
    if not axes:
        return []
    starts = [0, *_later_starts(sheet, axes[0])]
    source.require_at_most(MAXIMUM_BLOCKS, len(starts), "tables")
    datasets = []
    for start, end in pairwise([*starts, None]):
        dataset = _read_block(source, sheet.rows(slice(start, end)), axes)
        if dataset.curves:
            datasets.append(dataset)
    if len(datasets) < 2:
        return datasets

    if not any(map(is_unnamed, labels_of(datasets[0].curves))):
        _hand_down_headings(datasets)
    kept = [
        dataset
        for i, dataset in enumerate(datasets)
        if not any(_repeats(dataset, near) for near in datasets[max(i - 1, 0) : i + 2])
    ]
    if len(kept) < len(datasets):
        source.note("left out a block that repeats a finer one")
    for number, dataset in enumerate(kept, 1):
        if len(kept) > 1 and not dataset.name:
            dataset.name = (
                _name_of_only_curve(dataset) or f"{source.path.stem} {number}"
            )
    return kept


def require_table(source: Source, sheet: Sheet) -> list[Dataset]:
    """Return the tables of a sheet that must have one."""
    if datasets := read_table(source, sheet):
        return datasets
    raise source.error(NO_TABLE, NoSpectraError)


def _later_starts(sheet: Sheet, axis: int) -> list[int]:
    """
    Return the first row of each table that stands below another, with its headings.

    A table ends where its wavelengths jump back to their start, and a gap, some text
    or a new id marks the place.
    """
    if sheet.transposed:
        return []
    rows = np.flatnonzero(sheet.numeric[:, axis] & (sheet.numeric.sum(axis=1) > 1))
    wavelengths = sheet.numbers[rows, axis]
    plausible = in_scale(wavelengths, float(np.median(wavelengths)))
    rows = rows[plausible]
    wavelengths = wavelengths[plausible]
    if len(rows) < 6:
        return []
    steps = np.diff(wavelengths)
    gaps = np.diff(sheet.lines[rows])
    usual_gap = np.median(gaps)
    direction = np.sign(np.sign(steps).sum())
    starts = []
    first = 0
    for last in np.flatnonzero(steps * direction < -np.ptp(wavelengths) / 3).tolist():
        if last - first < 2 or len(rows) - last < 4:
            continue
        before, after, next_after = rows[last : last + 3]
        new_id = any(
            sheet.cell(before, column)
            != sheet.cell(after, column)
            == sheet.cell(next_after, column)
            for column in range(axis)
        )
        if gaps[last] > usual_gap or new_id:
            starts.append(before + 1)
            first = last + 1
    return starts


def _repeats(block: Dataset, other: Dataset) -> bool:
    """Return whether a block of one curve is the ``other`` at fewer wavelengths."""
    coarse, fine, *more = block.curves + other.curves
    if more or coarse.label != fine.label or len(coarse.values) >= len(fine.values):
        return False
    _, i, j = np.intersect1d(coarse.wavelengths, fine.wavelengths, return_indices=True)
    shared = coarse.values[i]
    return len(i) > 2 and abs(shared - fine.values[j]).max() <= 0.02 * abs(shared).max()


def _name_of_only_curve(dataset: Dataset) -> str:
    """Return the name in the heading of a table of one curve, if there is one."""
    label = dataset.curves[0].label
    if len(dataset.curves) > 1 or is_unnamed(label) or is_bare(label):
        return ""
    return own_name(label)


def _hand_down_headings(datasets: list[Dataset]) -> None:
    """Give a block with no headings those of the one above, and so its unit."""
    for above, dataset in pairwise(datasets):
        unheaded = all(map(is_unnamed, labels_of(dataset.curves)))
        if unheaded and len(above.curves) == len(dataset.curves):
            for model, curve in zip(above.curves, dataset.curves, strict=True):
                curve.label = model.label
                curve.unit = curve.unit or model.unit


def _read_block(source: Source, sheet: Sheet, axes: list[int]) -> Dataset:
    """Return the curves beside each of the columns of wavelengths, ``axes``."""
    dataset = Dataset([])
    headings_above: dict[int, list[str]] = {}
    # The values stand to the right of their wavelengths, or else all to the left.
    values_follow = sheet.numeric[:, axes[-1] + 1 :].sum() > 1
    cuts = axes[1:] if values_follow else [axis + 1 for axis in axes[:-1]]
    for axis, span in zip(axes, pairwise([0, *cuts, sheet.width]), strict=True):
        columns = [column for column in range(*span) if column != axis]
        rows = find_body(source, sheet, axis, columns)
        if rows is None:
            continue
        first = rows[0]
        if first not in headings_above:
            headings_above[first], preamble = find_headings(sheet, first, axis)
            dataset.preamble += preamble
        headings = headings_above[first]
        if axis == axes[0] and (ids := _ids(sheet, rows, axis, headings)):
            columns = [column for column in columns if column not in ids]
            dataset.name = " ".join(sheet.cell(first, column) for column in ids)

        # A glass maker's table has a row of names, and rows of properties.
        properties = find_properties(sheet, first, axis)
        nameless = all(not headings[c] or is_bare(headings[c]) for c in columns)
        if "name" in properties and nameless:
            headings = [
                f"{name} ({heading})" if heading and c != axis else heading or name
                for c, (name, heading) in enumerate(
                    zip(properties["name"], headings, strict=True)
                )
            ]
        curves = _curves(source, sheet, rows, axis, columns, headings)
        if fault := _unit_fault(headings[axis], sheet.numbers[rows, axis]):
            for curve in curves.values():
                curve.fault = fault
        text = dataset.preamble + " ".join(headings)
        if "surfaces" in properties or _INTERNAL.search(text):
            for column, curve in curves.items():
                curve.glass = Glass(
                    _property(properties.get("thickness"), column),
                    _property(properties.get("surfaces"), column),
                )
        dataset.curves += curves.values()
    for index, curve in enumerate(dataset.curves):
        curve.label = curve.label or unnamed(index)
    return dataset


def _unit_fault(heading: str, axis: Array) -> str:
    """Return why an ``axis`` whose heading has no unit of length is not in nm."""
    # Our own files are in nm, whatever their range.
    if length_unit(heading) or heading == WAVELENGTH_HEADING:
        return ""
    if unit := headed_unit(heading, axis):
        return f"is tabulated by {unit}; export it by wavelength, in nm"
    if axis.min() > 100 and (unit := apparent_unit(np.sort(axis))):
        return (
            f"its wavelengths, {axis.min():g} to {axis.max():g}, seem to be in {unit}; "
            'give them in nm, or head them with their unit: "nm", or "Wavelength (Å)"'
        )
    return ""


def _ids(sheet: Sheet, rows: np.ndarray, axis: int, headings: list[str]) -> list[int]:
    """Return the columns before the wavelengths that hold one id all the way down."""
    if sheet.numeric[rows, axis + 1 :].sum() < 2:
        return []
    ids = []
    for column in range(min(axis, 10)):
        first = sheet.cell(rows[0], column)
        values = sheet.numbers[rows, column]
        one_integer = (values == values[0].round()).all()
        one_text = np.isnan(values).all() and first == sheet.cell(rows[-1], column)
        if first and not is_bare(headings[column]) and (one_integer or one_text):
            ids.append(column)
    return ids


def _property(cells: list[str] | None, column: int) -> float:
    return number_in(cells[column].removesuffix("mm")) if cells else np.nan


def _curves(
    source: Source,
    sheet: Sheet,
    rows: np.ndarray,
    axis: int,
    columns: list[int],
    headings: list[str],
) -> dict[int, Curve]:
    """Return the curve in each of the ``columns`` that holds one."""
    wavelengths = sheet.numbers[rows, axis]
    curves: dict[int, Curve] = {}
    for column in columns:
        label = headings[column]
        kinds = sheet.kinds[rows, column]
        values = sheet.numbers[rows, column]
        filled = rows[np.isfinite(values)]
        if len(rows) > 3 and counts_up(values):
            continue
        if (
            2 * len(filled) >= len(rows)
            or (label and len(filled) > max(1, (kinds == Kind.TEXT).sum()))
            # An empty column under just "green" is a missing channel, not for notes.
            or (not kinds.any() and _is_bare_channel(label))
        ):
            curve = Curve(label, wavelengths, values, unit_of(label), headings[axis])
            percent = kinds == Kind.PERCENT
            if percent.any():
                # Cells with a sign are fractions already. The rest are in percent too.
                curve.values = np.where(percent, values, values / 100)
                curve.unit = "fraction"
            if len(filled) < len(rows):
                _record_bad_cells(sheet, rows, column, curve)
            curves[column] = curve
        elif len(filled) and column - 1 in curves and not label:
            # A stray separator, or a decimal comma among commas, shifts a row.
            place = sheet.place(filled[0], column)
            raise source.error(f"{place}: this row has more values than the others")
    if len(curves) == 1:  # It has no neighbour to be shorter than.
        curve.fault = curve.fault or curve.gap
    return {column: c for column, c in curves.items() if not is_wavelength(c.label)}


def _is_bare_channel(label: str) -> bool:
    found = rgb_channel(label)
    return found is not None and not found[0]


def _record_bad_cells(
    sheet: Sheet, rows: np.ndarray, column: int, curve: Curve
) -> None:
    """Note a curve's first cell that is no number, and cut off any blank ends."""
    bad = np.isnan(curve.values)
    written = sheet.kinds[rows, column] != Kind.BLANK
    # From the first cell that is not blank to the last.
    inside = np.maximum.accumulate(written) & np.maximum.accumulate(written[::-1])[::-1]

    # Far from the visible, a bad cell is only dropped.
    stray = bad & inside & ~in_visible(curve.wavelengths, curve.wavelength_label)
    if stray.any() and (~bad).sum() > 1:
        curve.note = (
            f"{sheet.place(rows[stray][0], column)}: left out this and any other cell "
            "outside 400–700 nm that holds no number"
        )
        curve.keep(~stray)
        if (bad & ~stray).any():
            _record_bad_cells(sheet, rows[~stray], column, curve)
        return

    curve.sparse = not (bad & written).any()
    spoilt = bad & inside if written.any() else bad
    first = (spoilt if spoilt.any() else bad).argmax()
    cause = (
        f"{sheet.fault(rows[first], column)}, at the wavelength "
        f"{curve.wavelengths[first]:g}"
    )
    if spoilt.any():
        curve.fault = cause
    else:
        curve.gap = cause
        curve.keep(inside)
