"""A table of raw values: a row for each patch of a chart, a column a channel."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from colour_vora.io.formats import patch_tables
from colour_vora.io.patch_labels import (
    Channel,
    channel_of,
    colour_columns,
    is_no_response,
)
from colour_vora.io.records import column_index, is_unnamed
from colour_vora.io.source import Source
from colour_vora.io.tables.patches import PatchTable
from colour_vora.utilities.checks import choose
from colour_vora.utilities.hints import Array
from colour_vora.utilities.text import listing


@dataclass(frozen=True, eq=False)
class ResponseTable:
    """The ``values``, ``(patches, channels)``, and the ``table`` that they are from."""

    values: Array
    table: PatchTable
    #: Whether headings, or the user, said that these columns are responses.
    certain: bool
    #: The heading of each column of ``values``.
    labels: Sequence[str] = ()


def read_responses(
    source: Source,
    columns: Sequence[str | int] | None,
    pictures: Sequence[str] | None,
    channels: int,
) -> list[ResponseTable]:
    """
    Return the file's responses: one table, or one for each of ``pictures``.

    With ``pictures=None``, a table that lists several pictures is returned whole.
    Columns with no telling heading must make whole shots of so many ``channels``.
    """
    tables = patch_tables(source)
    headed = [table for table in tables if any(map(channel_of, table.labels))]
    possible = [table for table in tables if not all(map(is_no_response, table.labels))]
    tables = headed or possible or tables
    if not tables:
        raise source.error(
            "holds no table: it needs a row of raw values for each patch"
        )
    if len(tables) > 1:
        raise source.error(
            f"holds {len(tables)} tables; save the responses in a file of their own"
        )
    parts = tables if pictures is None else _pictures(source, tables[0], pictures)
    return [_responses_in(source, table, columns, channels) for table in parts]


def _responses_in(
    source: Source,
    table: PatchTable,
    columns: Sequence[str | int] | None,
    channels: int,
) -> ResponseTable:
    """Return the ``columns`` of one table, or else those that are its channels."""
    if columns is not None:
        groups = [
            [column_index(source, table.labels, each, "columns")] for each in columns
        ]
    else:
        groups = _named_channels(source, table.labels)
    certain = bool(groups)
    if not certain:
        groups = [[each] for each in _other_channels(source, table.labels, channels)]
    # A group is one column, or two greens.
    means = [table.values(source, group).mean(axis=1) for group in groups]
    labels = [table.labels[group[0]] for group in groups]
    return ResponseTable(np.column_stack(means), table, certain, labels)


def _picture_titles(table: PatchTable) -> list[str] | None:
    """Return the column that names each row's picture, if the table lists several."""
    for titles, patches in permutations(table.texts, 2):
        count = len(set(patches))
        # Each patch's name comes once under each picture's.
        unique = len(set(zip(titles, patches, strict=True))) == len(patches)
        if unique and 1 < len(set(titles)) < count and 8 < count < len(patches):
            return titles
    return None


def _pictures(
    source: Source, table: PatchTable, wanted: Sequence[str]
) -> list[PatchTable]:
    """Return the table, or the ``wanted`` ones of the pictures that it lists."""
    titles = _picture_titles(table)
    if titles is None:
        if wanted:
            raise source.error("holds only one picture; leave out pictures=")
        return [table]
    names = list(dict.fromkeys(titles))
    if not wanted:
        raise source.error(
            f"holds {len(names)} pictures, {listing(names)}; choose one for each shot "
            "with pictures="
        )
    chosen = [choose(name, names, "picture") for name in wanted]
    return [
        table.rows([row for row, title in enumerate(titles) if title == name])
        for name in chosen
    ]


def _possible_responses(labels: list[str]) -> list[int]:
    """Return the columns that are no colour, spread, position or setting."""
    Lab = colour_columns(labels, "Lab")
    return [
        i
        for i, label in enumerate(labels)
        if is_unnamed(label) or not (i in Lab or is_no_response(label))
    ]


def _named_channels(source: Source, labels: list[str]) -> list[list[int]]:
    """Return the columns of each shot's red, green and blue; two greens share one."""
    candidates = _possible_responses(labels)
    found = {i: channel for i in candidates if (channel := channel_of(labels[i]))}
    if not found:
        return []
    reds, greens, blues = _by_colour(found)
    shots = len(reds)
    if not shots or len(blues) != shots or len(greens) not in (shots, 2 * shots):
        raise source.error(
            f"has the channels {listing(labels[i] for i in found)}, which make no "
            "whole shots of red, green and blue; say which to take with columns="
        )
    each = len(greens) // shots
    if each > 1:
        source.note(f"averaged the greens, {listing(labels[i] for i in greens)}")
    if unknown := [labels[i] for i in candidates if i not in found]:
        source.note(f"left out {listing(unknown)}; to include any, give columns=")
    groups = []
    for shot, (red, blue) in enumerate(zip(reds, blues, strict=True)):
        groups += [[red], greens[shot * each : (shot + 1) * each], [blue]]
    return groups


def _by_colour(found: dict[int, Channel]) -> list[list[int]]:
    """Return the reds, the greens and the blues, each in the order of their shots."""
    shots = list(dict.fromkeys(channel.shot for channel in found.values()))
    if len({re.sub(r"\d+", "", shot).strip() for shot in shots}) == 1:
        shots.sort(key=lambda shot: [int(n) for n in re.findall(r"\d+", shot)])
    ordered = sorted(found, key=lambda i: shots.index(found[i].shot))
    return [[i for i in ordered if found[i].colour == colour] for colour in range(3)]


def _other_channels(source: Source, labels: list[str], channels: int) -> list[int]:
    """Return the columns that must be the responses, since nothing else could be."""
    chosen = _possible_responses(labels)
    names = [labels[i] for i in chosen]
    alike = len({re.sub(r"\d+", "", name) for name in names}) == 1
    if not chosen or len(chosen) % channels or not (alike or len(chosen) == channels):
        raise source.error(
            f"has the columns {listing(labels)}, and no heading says which are the "
            "camera's channels; name them, or give their positions, with columns="
        )
    if not all(map(is_unnamed, names)):
        source.note(
            f"took {listing(names)} as the channels; to choose others, give columns="
        )
    return chosen
