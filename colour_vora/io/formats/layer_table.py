"""A coating's order: its layers, then notes for the shop after ``#``."""

import re
from itertools import pairwise

import numpy as np

from colour_vora.io.formats.delimited import split_cells, split_lines
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import number_in, parse_numbers
from colour_vora.spectra.grid import subdivided
from colour_vora.spectra.multilayer import (
    INDEX_LIMITS,
    MAXIMUM_ANGLE,
    MAXIMUM_COATING_WAVELENGTHS,
    MAXIMUM_LAYERS,
    Material,
    Media,
    Multilayer,
)
from colour_vora.utilities import defaults
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import from_spreadsheet_cell, spreadsheet_cell

_HEADING = re.compile(
    r'(?im)^[ "]*layer[ "]*([,;\t|])[ "]*material\W+index_550nm\W+thickness_nm'
)
_NUMBER = r"(\d+(?:\.\d+)?)"
# In nm: the curve's step, and the thickest layer.
_CURVE_STEP = 10
_THICKEST = 1e6

# A material's name, its index, and a thickness in nm.
_Layer = tuple[str, float, float]


def encode_layer_table(coating: Multilayer, remarks: list[str]) -> bytes:
    """Return the table, with all that is needed to read the coating back."""
    grid = coating.wavelengths
    substrate = coating.media.substrate
    angles = " and ".join(f"{angle:g}" for angle in coating.angles)
    notes = [
        coating.name,
        "Layer 1 faces the air: deposit the last layer first.",
        f"Substrate index {coating.reference_indices()[-1]:.4f} at 550 nm.",
        f"Designed for {grid[0]:g}-{grid[-1]:g} nm at {angles} degrees.",
        f"Modelled at {len(grid)} wavelengths.",
        *_specification(coating),
        *remarks,
    ]
    if substrate.source:
        notes.append(f"The substrate is {substrate.name}: {substrate.source}")

    # Each index is tabulated over all that silicon sees, at least.
    tabulated = subdivided(
        np.union1d(grid, [min(grid[0], 300), max(grid[-1], 1100)]), 5
    )
    places: dict[Material, str] = {}
    for layer, material in enumerate(coating.media.layers, 1):
        places[material] = f"{places.get(material, 'layers')} {layer}"
    for material, place in [(substrate, "the substrate"), *places.items()]:
        if not material.constant:
            pairs = map("{:g} {:.6f}".format, tabulated, material.at(tabulated))
            notes.append(f"Index in {place} (nm n): {' / '.join(pairs)}")

    rows = coating.rows()
    lines = [",".join(rows[0])]
    lines += [",".join(map(_cell, row.values())) for row in rows]
    lines += [f"# {spreadsheet_cell(note)}" for note in notes]
    return "\n".join([*lines, *_curve_lines(coating), ""]).encode()


def _cell(value: object) -> str:
    return f"{value:.4f}" if isinstance(value, float) else spreadsheet_cell(str(value))


def _specification(coating: Multilayer) -> list[str]:
    """Return the error that was allowed for, and the blocking that is needed."""
    error = "No thickness error was allowed for in the design."
    if coating.thickness_error:
        error = (
            f"Thickness error allowed for: {100 * coating.thickness_error:g}% of each "
            "layer (one standard deviation)."
        )
    if coating.passband:
        first, last = coating.passband
        blocking = (
            f"Blocking needed: under {100 * coating.blocking:g}% outside "
            f"{first:g}-{last:g} nm. A separate UV/IR-cut filter must give that."
        )
    else:
        passed = coating.transmittance(np.arange(750.0, 1101)).mean()
        blocking = (
            f"Blocking: none. These layers pass {passed:.0%} over 750-1100 nm. The "
            "camera must have a UV/IR-cut filter of its own."
        )
    return [error, blocking]


def _curve_lines(coating: Multilayer) -> list[str]:
    """Return the curve to accept, as rows that a spreadsheet puts in columns."""
    error = coating.thickness_error or defaults.THICKNESS_ERROR
    ends = np.array(coating.passband or coating.wavelengths[[0, -1]])
    at = subdivided(ends, _CURVE_STEP)
    row = "# Curve,{:g},{:.4f},{:.4f},{:.4f}".format
    return [
        f"# Transmittance at {coating.angles[0]:g} degrees. With {100 * error:g}% "
        "thickness error 9 copies in 10 lie within the tolerance band.",
        "# Curve,wavelength_nm,transmittance,band_lowest,band_highest",
        *map(row, at, coating.transmittance(at), *coating.tolerance_band(at, error)),
    ]


def looks_like_layer_table(text: str) -> bool:
    """Return whether ``text`` has the table's heading near its top."""
    return bool(_HEADING.search(text[:2000]))


def read_layer_table(source: Source) -> list[Dataset]:
    """Return the transmittance of each coating."""
    datasets = []
    for coating in read_multilayers(source):
        model = coating.transmittance
        at = coating.wavelengths
        curve = Curve("transmittance", at, model(at), "fraction", model=model)
        datasets.append(Dataset([curve], coating.name))
    return datasets


def read_multilayers(source: Source) -> list[Multilayer]:
    """Return the coating under each heading: one, or one for each shot."""
    lines = list(enumerate(split_lines(source), 1))
    starts = [i for i, (_, line) in enumerate(lines) if _HEADING.match(line)] or [0]
    return [
        _multilayer(source, lines[start:end])
        for start, end in pairwise([*starts, None])
    ]


def _multilayer(source: Source, lines: list[tuple[int, str]]) -> Multilayer:
    rows, notes = _rows_and_notes(source, lines)
    text = "\n".join(notes)

    def noted(template: str, example: str = "") -> list[float]:
        """Return the numbers in a note, which is needed if it has an ``example``."""
        if found := re.search(template.replace("#", _NUMBER), text, re.IGNORECASE):
            return list(map(float, re.findall(_NUMBER, found[0])))
        if example:
            raise source.error(f'a layer table needs a note such as "# {example}"')
        return []

    (substrate,) = noted("Substrate index #", "Substrate index 1.52")
    start, end, *angles = noted(
        r"Designed for #-# nm at \d[\d. and]* degrees",
        "Designed for 400-700 nm at 0 degrees",
    )
    stated = noted(r"Modelled at \d{1,9} wavelengths")
    (count,) = stated or [np.round(end - start) + 1]
    if not (0 < start < end < np.inf and 2 <= count <= MAXIMUM_COATING_WAVELENGTHS):
        raise source.error(
            f"the range must rise, over {MAXIMUM_COATING_WAVELENGTHS:,} "
            "wavelengths at most"
        )
    if max(angles) > MAXIMUM_ANGLE:
        raise source.error(f"the angles must be {MAXIMUM_ANGLE} degrees at most")

    tables = _index_tables(source, text)
    layers = []
    for layer, (name, index, _) in enumerate(rows, 1):
        layers.append(_material(source, name, index, tables.get(str(layer))))
        named = not re.fullmatch(r"(?i)Material \d+", name)
        if named and not stated and layers[-1].constant:
            source.note(
                f'gives the index of "{name}" at 550 nm alone, so its dispersion is '
                "left out"
            )
    base = _material(source, "Substrate", substrate, tables.get("substrate"))
    (error,) = noted("Thickness error allowed for: #%") or [0]
    blocking, *passband = noted("Blocking needed: under #% outside #-#") or [0]
    titled = not re.match(r"(?i)Layer 1 faces|Substrate index|Designed for", notes[0])
    return Multilayer(
        from_spreadsheet_cell(notes[0]) if titled else source.path.stem,
        Media(tuple(layers), base),
        np.array([thickness for _, _, thickness in rows]),
        tuple(angles),
        np.linspace(start, end, int(count)),
        error / 100,
        (passband[0], passband[1]) if passband else None,
        blocking / 100,
    )


def _rows_and_notes(
    source: Source, lines: list[tuple[int, str]]
) -> tuple[list[_Layer], list[str]]:
    """Return each layer's material, index and thickness, in order; and the notes."""
    rows: dict[float, _Layer] = {}
    notes = []
    delimiter = None
    for number, line in lines:
        bare = line.strip(' \t,;|"')
        if delimiter is None:
            delimiter = found[1] if (found := _HEADING.match(line)) else None
        elif bare.startswith("#"):
            notes.append(bare.lstrip("# "))
        elif bare:
            place = f"line {number}"
            cells = [*split_cells(line, delimiter), "", "", ""]
            layer, index, thickness = parse_numbers(
                source, [cells[0], *cells[2:4]], place
            )
            if layer in rows or len(rows) == MAXIMUM_LAYERS:
                raise source.error(
                    f"{place}: a layer is repeated, or there are over {MAXIMUM_LAYERS}"
                )
            if not 0 <= thickness <= _THICKEST:
                raise source.error(
                    f"{place}: {thickness:g} nm is no thickness for a layer"
                )
            rows[layer] = from_spreadsheet_cell(cells[1].strip()), index, thickness
    if not rows or sorted(rows) != list(range(1, len(rows) + 1)):
        raise source.error("the layers must be numbered from 1, with none missing")
    return [rows[layer] for layer in sorted(rows)], notes


def _index_tables(source: Source, notes: str) -> dict[str, Array]:
    """Return ``(n, 2)`` wavelengths and indices, by layer number or "substrate"."""
    tables = {}
    pattern = r"(?im)^Index in (?:layers|the) ([\w ]+?) \(nm n\):(.*)$"
    for where, text in re.findall(pattern, notes):
        cells = text.replace("/", " ").split(maxsplit=4 * MAXIMUM_COATING_WAVELENGTHS)
        numbers = np.array(list(map(number_in, cells)))
        paired = len(numbers) > 3 and len(numbers) % 2 == 0
        if not paired or np.isnan(numbers).any() or min(np.diff(numbers[::2])) <= 0:
            raise source.error(f'the note on the index in "{where}" is damaged')
        for key in where.lower().split():
            tables[key] = numbers.reshape(-1, 2)
    return tables


def _material(source: Source, name: str, index: float, table: Array | None) -> Material:
    if table is None:
        table = np.array([[400, index], [700, index]])
    wavelengths, indices = table.T
    material = Material(name, wavelengths, indices)
    lowest, highest = INDEX_LIMITS
    if indices.min() < lowest or indices.max() > highest:
        raise source.error(f'the index of "{name}" must be from {lowest} to {highest}')
    if abs(material.at(np.array([550.0]))[0] - index) > 2e-3:
        raise source.error(
            f'"{name}" has the index {index:g}, but another in the note on its index; '
            "mend one, or delete the note"
        )
    return material
