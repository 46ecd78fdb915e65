"""A coating's order: its layers, then notes for the shop after ``#``."""

import re

import numpy as np

from colour_vora.io.formats.delimited import split_cells, split_lines
from colour_vora.io.records import Curve, Dataset
from colour_vora.io.source import Source
from colour_vora.io.tables.cells import parse_cell, parse_numbers
from colour_vora.spectra.grid import subdivided
from colour_vora.spectra.multilayer import (
    DEFAULT_THICKNESS_ERROR,
    INDEX_LIMITS,
    MAXIMUM_ANGLE,
    MAXIMUM_COATING_WAVELENGTHS,
    MAXIMUM_LAYERS,
    Material,
    Media,
    Multilayer,
)
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import from_spreadsheet_cell, spreadsheet_cell

_HEADING = re.compile(
    r'(?im)^[ "]*layer[ "]*([,;\t|])[ "]*material\W+index_550nm\W+thickness_nm'
)
_NUMBER = r"(\d+(?:\.\d+)?)"
# An index is tabulated over all that silicon sees, in nm; the curve, in such steps.
_SILICON, _CURVE_STEP = np.array([300.0, 1100]), 10
_THICKEST = 1e6


def encode_layer_table(coating: Multilayer, remarks: list[str]) -> bytes:
    """Return the table, with all that is needed to read the coating back."""
    rows, grid, media = coating.rows(), coating.wavelengths, coating.media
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
    users = {"the substrate": media.substrate} | {
        "layers "
        + " ".join(
            str(i) for i, m in enumerate(media.layers, 1) if m is material
        ): material
        for material in media.layers
    }
    if media.substrate.source:
        notes.append(
            f"The substrate is {media.substrate.name}: {media.substrate.source}"
        )
    ends = min(grid[0], _SILICON[0]), max(grid[-1], _SILICON[1])
    tabulated = subdivided(np.unique([ends[0], *grid, ends[1]]), 5)
    for where, material in users.items():
        if not material.constant:
            pairs = zip(tabulated, material.at(tabulated), strict=True)
            table = " / ".join(f"{w:g} {n:.6f}" for w, n in pairs)
            notes.append(f"Index in {where} (nm n): {table}")
    lines = [",".join(rows[0])]
    lines += [
        ",".join(
            f"{cell:.4f}" if isinstance(cell, float) else spreadsheet_cell(str(cell))
            for cell in row.values()
        )
        for row in rows
    ]
    lines += [f"# {spreadsheet_cell(note)}" for note in notes]
    return "\n".join([*lines, *_curve_lines(coating), ""]).encode()


def _specification(coating: Multilayer) -> list[str]:
    """Return the error that was allowed for, and the blocking that is needed."""
    if coating.thickness_error:
        error = f"Thickness error allowed for: {100 * coating.thickness_error:g}%"
        error += " of each layer (one standard deviation)."
    else:
        error = "No thickness error was allowed for in the design."
    if coating.passband is not None:
        first, last = coating.passband
        return [
            error,
            f"Blocking needed: under {100 * coating.blocking:g}% outside "
            f"{first:g}-{last:g} nm. A separate UV/IR-cut filter must give that.",
        ]
    infrared = np.arange(750.0, _SILICON[1] + 1)
    passed = coating.transmittance(infrared).mean()
    return [
        error,
        f"Blocking: none. These layers pass {passed:.0%} over 750-1100 nm. The camera "
        "must have a UV/IR-cut filter of its own.",
    ]


def _curve_lines(coating: Multilayer) -> list[str]:
    """Return the curve to accept, as rows that a spreadsheet puts in columns."""
    error = coating.thickness_error or DEFAULT_THICKNESS_ERROR
    at = subdivided(
        np.array(coating.passband or coating.wavelengths[[0, -1]]), _CURVE_STEP
    )
    columns = zip(
        at, coating.transmittance(at), *coating.tolerance_band(at, error), strict=True
    )
    return [
        f"# Transmittance at {coating.angles[0]:g} degrees. With {100 * error:g}% "
        "thickness error 9 copies in 10 lie within the tolerance band.",
        "# Curve,wavelength_nm,transmittance,band_lowest,band_highest",
        *(
            f"# Curve,{nm:g},{T:.4f},{low:.4f},{high:.4f}"
            for nm, T, low, high in columns
        ),
    ]


def looks_like_layer_table(text: str) -> bool:
    """Return whether ``text`` has the table's heading near its top."""
    return bool(_HEADING.search(text[:2000]))


def read_layer_table(source: Source) -> list[Dataset]:
    """Return the transmittance of each coating."""
    datasets = []
    for coating in read_multilayers(source):
        values = coating.transmittance(coating.wavelengths)
        curve = Curve(
            "transmittance",
            coating.wavelengths,
            values,
            "fraction",
            model=coating.transmittance,
        )
        datasets.append(Dataset([curve], coating.name))
    return datasets


def read_multilayers(source: Source) -> list[Multilayer]:
    """Return the coating under each heading: one, or one for each shot."""
    lines = list(enumerate(split_lines(source), 1))
    starts = [i for i, (_, line) in enumerate(lines) if _HEADING.match(line)] or [0]
    return [
        _multilayer(source, lines[start:end])
        for start, end in zip(starts, [*starts[1:], None], strict=True)
    ]


def _multilayer(source: Source, lines: list[tuple[int, str]]) -> Multilayer:
    rows, notes = _rows_and_notes(source, lines)
    text = "\n".join(notes)

    def noted(pattern: str, example: str) -> tuple[str, ...]:
        if found := re.search(pattern, text, re.IGNORECASE):
            return found.groups()
        raise source.error(f'a layer table needs a note such as "# {example}"')

    (substrate,) = noted(f"Substrate index {_NUMBER}", "Substrate index 1.52")
    first, last, tilts = noted(
        rf"Designed for {_NUMBER}-{_NUMBER} nm at (\d[\d. and]*) degrees",
        "Designed for 400-700 nm at 0 degrees",
    )
    angles = tuple(map(float, re.findall(_NUMBER, tilts)))
    start, end = float(first), float(last)
    stated = re.search(r"Modelled at (\d{1,9}) wavelengths", text, re.IGNORECASE)
    count = float(stated[1]) if stated else np.round(end - start) + 1
    if not (0 < start < end < np.inf and 2 <= count <= MAXIMUM_COATING_WAVELENGTHS):
        raise source.error(
            f"the range must rise, over {MAXIMUM_COATING_WAVELENGTHS:,} "
            "wavelengths at most"
        )
    if max(angles) > MAXIMUM_ANGLE:
        raise source.error(f"the angles must be {MAXIMUM_ANGLE} degrees at most")

    tables = _index_tables(source, text)
    layers = tuple(
        _material(source, name, index, tables.get(str(layer)))
        for layer, (name, index, _) in enumerate(rows, 1)
    )
    for material in layers:
        named = not re.fullmatch(r"(?i)Material \d+", material.name)
        if named and not stated and material.constant:
            source.note(f'has the index of "{material.name}" at 550 nm alone')
    base = _material(source, "Substrate", float(substrate), tables.get("substrate"))
    error = re.search(rf"(?i)Thickness error allowed for: {_NUMBER}%", text)
    blocked = re.search(
        rf"(?i)Blocking needed: under {_NUMBER}% outside {_NUMBER}-{_NUMBER}", text
    )
    wavelengths = np.linspace(start, end, int(count))
    passband = (float(blocked[2]), float(blocked[3])) if blocked else None
    titled = not re.match(r"(?i)Layer 1 faces|Substrate index|Designed for", notes[0])
    return Multilayer(
        from_spreadsheet_cell(notes[0]) if titled else source.path.stem,
        Media(layers, base),
        np.array([thickness for _, _, thickness in rows]),
        angles,
        wavelengths,
        float(error[1]) / 100 if error else 0,
        passband,
        float(blocked[1]) / 100 if blocked else 0,
    )


def _rows_and_notes(
    source: Source, lines: list[tuple[int, str]]
) -> tuple[list[tuple[str, float, float]], list[str]]:
    """Return each layer's material, index and thickness, in order; and the notes."""
    rows: dict[float, tuple[str, float, float]] = {}
    notes, delimiter = [], None
    for number, line in lines:
        bare = line.strip(' \t,;|"')
        if delimiter is None:
            delimiter = found[1] if (found := _HEADING.match(line)) else None
        elif bare.startswith("#"):
            notes.append(bare.lstrip("# "))
        elif bare:
            cells = [*split_cells(line, delimiter), "", "", ""]
            wanted = [cells[0], *cells[2:4]]
            layer, index, thickness = parse_numbers(
                source, wanted, f"line {number}"
            ).tolist()
            if layer in rows or len(rows) == MAXIMUM_LAYERS:
                raise source.error(
                    f"line {number}: a layer is repeated, or there are over "
                    f"{MAXIMUM_LAYERS}"
                )
            if not 0 <= thickness <= _THICKEST:
                raise source.error(f"line {number}: {thickness:g} nm is no thickness")
            rows[layer] = from_spreadsheet_cell(cells[1].strip()), index, thickness
    if not rows or sorted(rows) != list(range(1, len(rows) + 1)):
        raise source.error("the layers must be numbered from 1, with none missing")
    return [rows[layer] for layer in sorted(rows)], notes


def _index_tables(source: Source, notes: str) -> dict[str, Array]:
    """Return ``(n, 2)`` wavelengths and indices, by layer number or "substrate"."""
    tables: dict[str, Array] = {}
    pattern = r"(?im)^Index in (?:layers|the) ([\w ]+?) \(nm n\):(.*)$"
    for where, text in re.findall(pattern, notes):
        cells = text.replace("/", " ").split(maxsplit=4 * MAXIMUM_COATING_WAVELENGTHS)
        numbers = np.array([parse_cell(cell)[0] for cell in cells])
        whole = (
            len(numbers) > 3 and len(numbers) % 2 == 0 and np.isfinite(numbers).all()
        )
        if not whole or (np.diff(numbers[::2]) <= 0).any():
            raise source.error(f'the note on the index in "{where}" is damaged')
        tables |= dict.fromkeys(where.lower().split(), numbers.reshape(-1, 2))
    return tables


def _material(source: Source, name: str, index: float, table: Array | None) -> Material:
    if table is None:
        table = np.array([[400, index], [700, index]])
    material = Material(name, table[:, 0], table[:, 1])
    if (
        material.indices.min() < INDEX_LIMITS[0]
        or material.indices.max() > INDEX_LIMITS[1]
    ):
        raise source.error(
            f'the index of "{name}" must be from {INDEX_LIMITS[0]} to {INDEX_LIMITS[1]}'
        )
    if abs(material.at(np.array([550.0]))[0] - index) > 2e-3:
        raise source.error(
            f'"{name}" has the index {index:g}, but another in the note on its index; '
            "mend one, or delete the note"
        )
    return material
