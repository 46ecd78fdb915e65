"""The CSV file of a comparison of cameras, format 0.5.0: a heading, and a row each."""

from collections.abc import Iterable
from typing import Any

from colour_vora.utilities.text import spreadsheet_cell

_HEADING = (
    "name,rank,vora_value,weighted_vora_value,metamerism_index,delta_E_mean,"
    "delta_E_maximum,designed_vora_value,designed_delta_E_mean,"
    "designed_mean_transmittance"
)


def encode_comparison(records: Iterable[Any]) -> bytes:
    """Return the records in full precision, with an empty cell for ``None``."""
    lines = [_HEADING]
    for record in records:
        numbers = (
            record.rank,
            record.vora_value,
            record.weighted_vora_value,
            record.metamerism_index,
            record.delta_E_mean,
            record.delta_E_maximum,
            record.designed_vora_value,
            record.designed_delta_E_mean,
            record.designed_mean_transmittance,
        )
        cells = ["" if number is None else repr(number) for number in numbers]
        lines.append(",".join([spreadsheet_cell(record.name), *cells]))
    return "\n".join([*lines, ""]).encode()
