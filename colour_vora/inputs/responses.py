"""The raw values of a photographed chart, each against its own patch."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from colour_vora.inputs.charts import MAXIMUM_PATCHES, PATCH_LIMIT, Chart
from colour_vora.inputs.filters import MAXIMUM_SHOTS
from colour_vora.inputs.patch_names import match_rows
from colour_vora.io.charts import holds_colours, holds_spectra
from colour_vora.io.responses import ResponseTable, read_responses
from colour_vora.io.source import Source
from colour_vora.io.tables.patches import PatchTable
from colour_vora.utilities.checks import as_count, as_finite
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing
from colour_vora.utilities.warning import warn

# A column that follows the chart's own X, Y, Z or L* this closely is no response.
_COPY = 0.004


@dataclass(frozen=True, eq=False)
class Responses:
    """Tables of raw values, to be put side by side; and any that is its own chart."""

    parts: list[ResponseTable]
    own_chart: Path | None = None


def paths_in(value: object) -> list[Path]:
    """Return the path, or the list of paths, that ``value`` is; else none."""
    items = value if isinstance(value, list | tuple) else [value]
    if all(isinstance(item, str | PathLike) for item in items):
        return [Path(item) for item in items]  # type: ignore[arg-type]
    return []


def open_responses(
    responses: object, columns: object, pictures: object = None, channels: int = 3
) -> Responses:
    """Return an array, or the tables in files, whose shots have so many channels."""
    wanted = _as_list(columns, "columns")
    titles = _as_list(pictures, "pictures") or []
    if paths := paths_in(responses):
        # Three tables or more may each be one monochrome shot.
        each = channels if len(paths) < 3 else 1
        parts = [
            part
            for path in paths
            for part in read_responses(Source(path, PATCH_LIMIT), wanted, titles, each)
        ]
        first = parts[0].table
        spare = len(first.columns) > parts[0].values.shape[1]
        has_chart = spare and (holds_colours(first) or holds_spectra(first))
        return Responses(parts, paths[0] if has_chart else None)
    if titles:
        raise ValueError("pictures= is for a table's file")
    values = as_finite(responses, "responses")
    if values.ndim == 3:  # A chart in its own layout.
        values = values.reshape(-1, values.shape[-1])
    if values.ndim != 2:
        raise ValueError(
            f"responses has the dimensions {values.shape}, but must be "
            "(patches, channels)"
        )
    if wanted is not None:
        last = values.shape[1] - 1
        values = values[:, [as_count(each, "columns", 0, last) for each in wanted]]
    return Responses([ResponseTable(values, PatchTable([]), True)])


def _as_list(value: object, what: str) -> list | None:
    if value is None:
        return None
    items = [value] if isinstance(value, str | int) else value
    if not isinstance(items, Sequence | np.ndarray) or not len(items):
        raise TypeError(f"{what} must be a list of names or positions")
    if len(set(items)) < len(items):
        raise ValueError(f"{what} names one twice")
    return list(items)


def against_chart(
    responses: Responses, chart: Chart, what: str = "patches of the chart"
) -> tuple[Array, Chart]:
    """Return ``(patches, channels)`` in the chart's order, and the chart they cover."""
    blocks = []
    covered = []
    for part in responses.parts:
        count = len(part.values)
        if count > MAXIMUM_PATCHES:
            raise ValueError(
                f"responses has {count:,} rows; the limit is {MAXIMUM_PATCHES:,}"
            )
        patches = match_rows(part.table.texts, chart.names, chart.cells)
        if patches is None and count != len(chart.names):
            hint = "name the chart that it is of"
            if part.values.shape[1] == len(chart.names):
                hint = "it looks transposed"
            raise ValueError(
                f"responses has {count:,} rows, for the {len(chart.names):,} {what}, "
                f'"{chart.name}"; {hint}'
            )
        patches = patches or list(range(count))
        blocks.append(part.values[np.argsort(patches)])
        covered.append(sorted(patches))
    if any(patches != covered[0] for patches in covered):
        raise ValueError("the tables of responses hold different patches")
    if len(covered[0]) < len(chart.names):
        chart = _inner_part(chart, covered[0])
    for part, block in zip(responses.parts, blocks, strict=True):
        if not part.certain:
            _require_no_copy(block, chart)
    return np.hstack(blocks), chart


def _inner_part(chart: Chart, patches: list[int]) -> Chart:
    """Return the chart without its border, if that is just what is missing."""
    if chart.cells is not None:
        inside = (chart.cells > 0) & (chart.cells < chart.cells.max(axis=0))
        if np.flatnonzero(inside.all(axis=1)).tolist() == patches:
            warn(f"responses has the {len(patches)} patches inside the chart's border")
            return chart.only(patches)
    missing = [name for i, name in enumerate(chart.names) if i not in set(patches)]
    raise ValueError(
        f"responses has {len(patches):,} rows, for the {len(chart.names):,} patches of "
        f'"{chart.name}"; it lacks {listing(missing)}'
    )


def _require_no_copy(values: Array, chart: Chart) -> None:
    """Refuse a table in which the chart's own colours could pass for a shot."""
    if values.shape[1] <= 3:
        return
    Y = chart.XYZ[:, 1]
    for known in (Y, 116 * np.cbrt(Y) - 16):
        fitted = np.outer(known, known @ values / (known @ known))
        misfit = np.linalg.norm(values - fitted, axis=0)
        copies = misfit < _COPY * np.linalg.norm(values, axis=0)
        if copies.any():
            raise ValueError(
                f"column {copies.argmax()} of responses looks like the chart's own Y "
                "or L*; give the positions of the camera's channels with columns="
            )


def count_shots(channels: int, shots: object) -> int:
    """Return how many shots so many ``channels`` make: the user's, or of three each."""
    if channels < 3:
        raise ValueError(
            f"colour needs three channels over all shots, but responses has {channels}"
        )
    if shots is None and channels % 3:
        warn(
            f"took the {channels} columns of responses as a shot each, of a monochrome "
            "sensor; shots= says how many there are"
        )
        shots = channels
    count = as_count(
        channels // 3 if shots is None else shots, "shots", 1, MAXIMUM_SHOTS
    )
    if channels % count:
        raise ValueError(f"responses has {channels} columns, for {count} shots")
    return count
