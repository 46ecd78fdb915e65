"""Turn a sheet of cells into curves, in one table or in several."""

import re
from itertools import pairwise

import numpy as np

from colour_vora.io.labels import is_bare, is_wavelength, own_name, rgb_channel, unit_of
from colour_vora.io.records import (
    Curve,
    Dataset,
    Glass,
    is_unnamed,
    unnamed,
    where_it_counts,
)
from colour_vora.io.source import NoSpectraError, Source
from colour_vora.io.tables.axes import find_axes, in_scale
from colour_vora.io.tables.body import find_body
from colour_vora.io.tables.cells import Kind, describe_bad_cell, parse_cell
from colour_vora.io.tables.headings import find_headings, find_properties
from colour_vora.io.tables.sheet import Sheet
from colour_vora.utilities.hints import Array

MAXIMUM_BLOCKS = 10_000
NO_TABLE = (
    "holds no table: it needs two or more wavelengths, in order or headed "
    '"wavelength", with values beside them'
)
_INTERNAL = re.compile(r"(?i)internal transmi|reintransmission")


def read_table(source: Source, sheet: Sheet) -> list[Dataset]:
    """Return each table on ``sheet``: usually one, or none."""
    turned, axes = find_axes(sheet)
    starts = block_starts(turned, axes[0]) if axes else []
    if not starts:
        return [dataset] if (dataset := _read_block(source, turned, axes)) else []
    if len(starts) >= MAXIMUM_BLOCKS:
        raise source.over(MAXIMUM_BLOCKS, "tables")
    datasets = []
    for start, end in zip([0, *starts], [*starts, None], strict=True):
        if dataset := _read_block(source, sheet.rows(start, end), axes):
            datasets.append(dataset)
    if datasets and not any(is_unnamed(c.label) for c in datasets[0].curves):
        _hand_down_headings(datasets)
    kept = without_coarser_copies(datasets)
    if len(kept) < len(datasets):
        source.note("left out a block that repeats a finer one")
    for number, dataset in enumerate(kept, 1):
        if len(kept) > 1 and not dataset.name:
            dataset.name = (
                _name_of_only_curve(dataset) or f"{source.path.stem} {number}"
            )
    return kept


def _name_of_only_curve(dataset: Dataset) -> str:
    """Return the name in the heading of a table of one curve, if there is one."""
    label = dataset.curves[0].label
    if len(dataset.curves) > 1 or is_unnamed(label) or is_bare(label):
        return ""
    return own_name(label)


def require_table(source: Source, sheet: Sheet) -> list[Dataset]:
    """Return the tables of a sheet that must have one."""
    if datasets := read_table(source, sheet):
        return datasets
    raise source.error(NO_TABLE, NoSpectraError)


def block_starts(sheet: Sheet, axis: int) -> list[int]:
    """
    Return the first row of each table after the first, with what stands above it.

    A table ends where its wavelengths jump back to their start, and a gap, some text
    or a new id marks the place.
    """
    wavelengths = sheet.numbers[:, axis]
    rows = np.flatnonzero(
        np.isfinite(wavelengths) & ((sheet.kinds >= Kind.NUMBER).sum(axis=1) > 1)
    )
    if sheet.transposed or len(rows) < 6:
        return []
    rows = rows[in_scale(wavelengths[rows], float(np.median(wavelengths[rows])))]
    if len(rows) < 6:
        return []
    steps, lines = np.diff(wavelengths[rows]), np.diff(np.array(sheet.lines)[rows])
    direction = np.sign(np.sign(steps).sum())
    jumps = np.flatnonzero(steps * direction < -np.ptp(wavelengths[rows]) / 3).tolist()
    usual, starts, first = np.median(lines), [], 0
    for at in jumps:
        if at - first < 2 or len(rows) - at < 4:
            continue
        ids = (
            sheet.cell(rows[at], c)
            != sheet.cell(rows[at + 1], c)
            == sheet.cell(rows[at + 2], c)
            for c in range(axis)
        )
        if lines[at] > usual or any(ids):
            starts.append(int(rows[at]) + 1)
            first = at + 1
    return starts


def without_coarser_copies(datasets: list[Dataset]) -> list[Dataset]:
    """Drop a block that only repeats its neighbour at fewer wavelengths."""

    def repeats(a: Dataset, b: Dataset) -> bool:
        if (
            len(a.curves) != 1
            or len(b.curves) != 1
            or a.curves[0].label != b.curves[0].label
        ):
            return False
        own, other = shared_values(a.curves[0], b.curves[0])
        coarser = len(a.curves[0].values) < len(b.curves[0].values)
        return (
            coarser
            and len(own) > 2
            and np.abs(own - other).max() <= 0.02 * np.abs(own).max()
        )

    return [
        dataset
        for i, dataset in enumerate(datasets)
        if not any(repeats(dataset, other) for other in datasets[max(i - 1, 0) : i + 2])
    ]


def shared_values(a: Curve, b: Curve) -> tuple[Array, Array]:
    """Return the values of two curves at the wavelengths that both have."""
    _, own, other = np.intersect1d(a.wavelengths, b.wavelengths, return_indices=True)
    return a.values[own], b.values[other]


def _hand_down_headings(datasets: list[Dataset]) -> None:
    """Give a block with no headings those of the one above, and so its unit."""
    for above, dataset in pairwise(datasets):
        unheaded = all(is_unnamed(curve.label) for curve in dataset.curves)
        if unheaded and len(above.curves) == len(dataset.curves):
            for model, curve in zip(above.curves, dataset.curves, strict=True):
                curve.label, curve.unit = model.label, curve.unit or model.unit


def _read_block(source: Source, sheet: Sheet, axes: list[int]) -> Dataset | None:
    dataset = Dataset([])
    found: dict[int, list[str]] = {}
    for axis, columns in _blocks(sheet, axes):
        rows = find_body(source, sheet, axis, columns)
        if not len(rows):
            continue
        if rows[0] not in found:
            found[rows[0]], preamble = find_headings(sheet, rows[0], axis)
            dataset.preamble += preamble
        if axis == axes[0] and (ids := _ids(sheet, rows, axis, found[rows[0]])):
            columns = [column for column in columns if column not in ids]
            dataset.name = " ".join(sheet.cell(rows[0], column) for column in ids)
        headings, properties = found[rows[0]], find_properties(sheet, rows[0], axis)
        if "name" in properties and not any(
            headings[c] and not is_bare(headings[c]) for c in columns
        ):
            headings = [
                f"{name} ({heading})" if heading and c != axis else heading or name
                for c, (name, heading) in enumerate(
                    zip(properties["name"], headings, strict=True)
                )
            ]
        curves = _curves(source, sheet, rows, axis, columns, headings)
        if "surfaces" in properties or _INTERNAL.search(
            dataset.preamble + " ".join(headings)
        ):
            for column, curve in curves.items():
                curve.glass = Glass(
                    *(
                        _property(properties, key, column)
                        for key in ("thickness", "surfaces")
                    )
                )
        dataset.curves += curves.values()
    for index, curve in enumerate(dataset.curves):
        curve.label = curve.label or unnamed(index)
    return dataset if dataset.curves else None


def _ids(sheet: Sheet, rows: np.ndarray, axis: int, headings: list[str]) -> list[int]:
    """Return the columns before the wavelengths that hold one id all the way down."""
    if (sheet.kinds[rows, axis + 1 :] >= Kind.NUMBER).sum() < 2:
        return []
    ids = []
    for column in range(min(axis, 10)):
        first, values = sheet.cell(rows[0], column), sheet.numbers[rows, column]
        whole = (values == values[0]).all() and values[0] == np.round(values[0])
        if (
            first
            and not is_bare(headings[column])
            and (
                whole
                or (np.isnan(values).all() and first == sheet.cell(rows[-1], column))
            )
        ):
            ids.append(column)
    return ids


def _property(properties: dict[str, list[str]], key: str, column: int) -> float | None:
    if key not in properties:
        return None
    number, _ = parse_cell(properties[key][column].removesuffix("mm"))
    return number if number > 0 else None


def _blocks(sheet: Sheet, axes: list[int]) -> list[tuple[int, list[int]]]:
    """Return each column of wavelengths, with the columns that it serves."""
    if not axes:
        return []
    width = sheet.kinds.shape[1]
    values_follow = (sheet.kinds[:, axes[-1] + 1 :] >= Kind.NUMBER).sum() > 1
    cuts = axes[1:] if values_follow else [axis + 1 for axis in axes[:-1]]
    return [
        (axis, [column for column in range(start, end) if column != axis])
        for axis, start, end in zip(axes, [0, *cuts], [*cuts, width], strict=True)
    ]


def _curves(
    source: Source,
    sheet: Sheet,
    rows: np.ndarray,
    axis: int,
    columns: list[int],
    headings: list[str],
) -> dict[int, Curve]:
    wavelengths = sheet.numbers[rows, axis]
    curves: dict[int, Curve] = {}
    for column in columns:
        kinds, values = sheet.kinds[rows, column], sheet.numbers[rows, column]
        label, numeric = headings[column], kinds >= Kind.NUMBER
        count = int(numeric.sum())
        if len(rows) > 3 and values[0] in (0, 1) and (np.diff(values) == 1).all():
            continue  # Row numbers.
        if (
            2 * count >= len(rows)
            or (label and count > max(1, (kinds == Kind.TEXT).sum()))
            or (not kinds.any() and _is_bare_channel(label))
        ):
            curve = Curve(label, wavelengths, values, unit_of(label), headings[axis])
            curves[column] = _checked(sheet, rows, column, curve)
        elif count and column - 1 in curves and not label:
            # A stray separator, or a decimal comma among commas, shifts a row.
            place = sheet.place(rows[numeric][0], column)
            raise source.error(f"{place}: this row has more values than the others")
    if len(curves) == 1:
        for curve in curves.values():
            curve.fault, curve.gap = curve.fault or curve.gap, None
    return {column: c for column, c in curves.items() if not is_wavelength(c.label)}


def _is_bare_channel(label: str) -> bool:
    """Return whether ``label`` is just red, green or blue, so cannot head notes."""
    found = rgb_channel(label)
    return found is not None and not found[0]


def _checked(sheet: Sheet, rows: np.ndarray, column: int, curve: Curve) -> Curve:
    """Return ``curve`` with its first bad cell recorded, and blank ends cut off."""
    kinds = sheet.kinds[rows, column]
    percent = kinds == Kind.PERCENT
    if percent.any():
        # Cells with a sign are fractions already, and the rest are in the same unit.
        if not percent.all():
            curve.values = np.where(percent, curve.values, curve.values / 100)
        curve.unit = "fraction"
    bad = kinds < Kind.NUMBER
    if not bad.any():
        return curve

    # Far from the visible, a bad cell is dropped; empty ends are told apart below.
    filled = np.flatnonzero(kinds)
    stray = bad & ~where_it_counts(curve.wavelengths, curve.wavelength_label)
    stray[: filled[0] if len(filled) else None] = stray[
        filled[-1] + 1 if len(filled) else 0 :
    ] = False
    if stray.any() and (~bad).sum() > 1:
        curve.note = (
            f"{sheet.place(rows[stray][0], column)}: left out this and any other cell "
            "outside 400–700 nm that holds no number"
        )
        curve.wavelengths, curve.values = (
            curve.wavelengths[~stray],
            curve.values[~stray],
        )
        rows, kinds, bad = rows[~stray], kinds[~stray], bad[~stray]
        if not bad.any():
            return curve
    curve.sparse = not kinds[bad].any()

    def describe(index: np.intp) -> str:
        row, wavelength = rows[index], curve.wavelengths[index]
        cause = describe_bad_cell(sheet.cell(row, column))
        return f"{sheet.place(row, column)}: {cause}, at the wavelength {wavelength:g}"

    present = np.flatnonzero(kinds)
    if not len(present):
        curve.fault = describe(bad.argmax())
        return curve
    kept = slice(present[0], present[-1] + 1)
    if bad[kept].any():
        curve.fault = describe(present[0] + bad[kept].argmax())
    else:
        curve.gap = describe(bad.argmax())
        curve.wavelengths, curve.values = curve.wavelengths[kept], curve.values[kept]
    return curve
