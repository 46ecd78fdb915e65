"""Files that a command writes: checked before the work, and written whole."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

from colour_vora.cli.flags import OutputFlags
from colour_vora.utilities.text import listing

PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def filter_suffixes() -> tuple[str, ...]:
    """Return the extensions that a filter can be written with."""
    from colour_vora.io.formats import FILTER_ENCODERS

    return tuple(FILTER_ENCODERS)


def matrix_suffixes() -> tuple[str, ...]:
    """Return the extensions that a matrix can be written as."""
    from colour_vora.calibration.result import MATRIX_SUFFIXES

    return MATRIX_SUFFIXES


def check_outputs(
    out: OutputFlags, **outputs: tuple[Path | None, tuple[str, ...]]
) -> None:
    """Refuse the figure's path, or any flag's, that cannot or must not be written."""
    taken = set()
    for name, (path, suffixes) in {
        **outputs,
        "plot": (out.plot, PLOT_SUFFIXES),
    }.items():
        flag = name.replace("_", "-")
        if path is None:
            continue
        if path.suffix.lower() not in suffixes:
            raise ValueError(f"--{flag} {path} must end in {listing(suffixes, 'or')}")
        if path.is_dir():
            raise ValueError(f"--{flag} {path} is a folder")
        if not path.parent.is_dir():
            raise ValueError(f"--{flag} {path}: there is no folder {path.parent}")
        if (path.exists() or path.is_symlink()) and not out.overwrite:
            raise ValueError(f"{path} exists; add --overwrite to replace it")
        if path.resolve() in taken:
            raise ValueError(f"--{flag} {path} is also given for another output")
        taken.add(path.resolve())


def save_plot(path: Path, plot: Callable[..., Any], *args: Any) -> None:
    """Draw ``plot(*args)`` with no display, and write it to ``path``."""
    import matplotlib.pyplot as plt

    from colour_vora.io.atomic import write_atomically

    plt.switch_backend("agg")
    figure, _ = plot(*args, show=False, transparent_background=False)
    content = BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    plt.close(figure)
    write_atomically(path, content.getvalue())


def wrote(*paths: Path | None) -> list[str]:
    """Return a line for each file that was written."""
    return [f"Wrote {path}" for path in paths if path is not None]
