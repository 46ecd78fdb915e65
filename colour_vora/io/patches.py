"""A file's table of patches, in any format that can hold one."""

from dataclasses import replace

from colour_vora.io.formats import recognise
from colour_vora.io.formats.arrays import numpy_arrays, patch_sheets
from colour_vora.io.formats.cgats import cgats_sheets
from colour_vora.io.formats.cxf import cxf_sheets
from colour_vora.io.formats.delimited import text_sheet
from colour_vora.io.formats.matlab import matlab_arrays
from colour_vora.io.formats.xlsx import workbook_sheets
from colour_vora.io.source import Source
from colour_vora.io.tables.patches import PatchTable, read_patches
from colour_vora.io.tables.sheet import Sheet


def patch_tables(source: Source) -> list[PatchTable]:
    """Return each table in a file, with all that the file says about it as notes."""
    return [
        replace(table, notes=f"{notes}\n{table.notes}")
        for sheet, notes in _sheets(source)
        if (table := read_patches(source, sheet))
    ]


def _sheets(source: Source) -> list[tuple[Sheet, str]]:
    match recognise(source)[0]:
        case "CGATS":
            return cgats_sheets(source)
        case "CxF":
            return cxf_sheets(source)
        case "xlsx":
            sheets = list(workbook_sheets(source).values())
        case "NumPy":
            sheets = patch_sheets(source, numpy_arrays(source))
        case "MATLAB":
            sheets = patch_sheets(source, matlab_arrays(source))
        case "text table" | "camspec":
            sheets = [text_sheet(source)]
        case _:
            sheets = []
    return [(sheet, "") for sheet in sheets]
