"""Excel workbooks."""

import re
from io import BytesIO
from typing import Any

from colour_vora.io.labels import quantity_of
from colour_vora.io.records import Dataset
from colour_vora.io.source import NoSpectraError, Source, SourceError
from colour_vora.io.tables.reader import NO_TABLE, read_table
from colour_vora.io.tables.sheet import (
    MAXIMUM_LINES,
    Sheet,
    require_cells,
    require_lines,
    require_rows,
    sheet_of,
)
from colour_vora.utilities.shared_state import library_warnings_ignored
from colour_vora.utilities.text import listing

# openpyxl holds a row, or a part such as the styles, whole: at over 300 bytes a tag.
_MAXIMUM_TAGS = 1_000_000
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_ROW = re.compile(rb"<(?:\w+:)?row\b")


def read_xlsx(source: Source) -> list[Dataset]:
    """Return the table on each sheet that has one."""
    datasets = []
    failures = []
    for title, sheet in workbook_sheets(source).items():
        try:
            found = read_table(source, sheet)
        except SourceError as error:
            failures.append(error)
            continue
        for dataset in found:
            dataset.name = title if len(found) == 1 else f"{title} {dataset.name}"
            dataset.kind = "index" if quantity_of(title) == "index" else None
        datasets += found
    # A glass maker's other sheets hold other properties of the same glasses.
    glasses = [
        d for d in datasets if any(c.glass and c.glass.thickness > 0 for c in d.curves)
    ]
    if glasses and len(glasses) < len(datasets) + len(failures):
        source.note(f"left out every sheet but {listing(d.name for d in glasses)}")
        datasets = glasses
    elif failures:
        raise failures[0]
    if not datasets:
        raise source.error(NO_TABLE, NoSpectraError)
    if len(datasets) == 1:
        datasets[0].name = ""
    return datasets


def workbook_sheets(source: Source) -> dict[str, Sheet]:
    """Return each sheet, by its title."""
    import openpyxl  # Slow to import, and needed for this format alone.

    # Its warnings concern styles and extensions, never the values.
    with source.parsing("xlsx workbook"), library_warnings_ignored("openpyxl"):
        _require_limits(source)
        sheets = openpyxl.load_workbook(
            BytesIO(source.content), read_only=True, data_only=True
        ).worksheets
        cells = {sheet.title: _rows(source, sheet) for sheet in sheets}
    return {
        title: sheet_of(
            source, rows, f'sheet "{title}", row' if len(sheets) > 1 else "row"
        )
        for title, rows in cells.items()
    }


def _require_limits(source: Source) -> None:
    """Refuse a workbook that openpyxl could not hold in memory."""
    for name, content in source.unzipped(".xml", ".rels"):
        if b"sheetData>" in content:
            rows = _ROW.split(content, MAXIMUM_LINES)
            require_rows(source, content.count(b"v></c></row>"))
            require_lines(source, len(rows))
            tags = max(piece.count(b"<") for piece in rows)
        else:
            # Strings are streamed, and each keeps far less memory than other tags.
            tags = content.count(b"<") // (10 if b"sst>" in content[-20:] else 1)
        source.require_at_most(
            _MAXIMUM_TAGS,
            tags,
            "XML tags in a row or a part",
            f"there are more in {name}",
        )


def _rows(source: Source, sheet: Any) -> dict[int, list[str]]:
    """Return the text of each row that has any, by the row's number."""
    sheet.reset_dimensions()  # Some programs record them wrongly.
    rows = {}
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row) or 1
        require_cells(source, cells)
        texts = list(map(_text, row))
        if any(texts):
            rows[number] = texts
            require_rows(source, len(rows))
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    # A percent format shows 0.5 as 50%, unless its sign is only a quoted label.
    if (
        type(value) in (int, float)
        and "%" in _LITERAL.sub("", cell.number_format).split(";")[0]
    ):
        return f"{value * 100!r}%"
    return str(value)
