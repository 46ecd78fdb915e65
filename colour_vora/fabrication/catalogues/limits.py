"""What a user's limits change in the search of a catalogue."""

from functools import partial, reduce

from colour_vora.fabrication.catalogues.stacks import Score
from colour_vora.fabrication.specification import Specification
from colour_vora.inputs.filters import stacked
from colour_vora.spectra.band import cut_off
from colour_vora.spectra.curves import Computed, Curves, FormulaInterpolator
from colour_vora.spectra.filters import SpectralFilter
from colour_vora.spectra.grid import covered, extent
from colour_vora.utilities.hints import Array
from colour_vora.utilities.warning import warn


def within_limits(
    score: Score, specification: Specification, block: Array, to_beat: float
) -> Array:
    """
    Return the scores of stacks whose last columns are the ``specification``'s checks.

    Those that miss a limit rank last, by how far they miss.
    """
    n = block.shape[1] - len(specification.wavelengths)
    scores = -specification.penalty(block[:, n:])
    allowed = scores == 0
    if allowed.any():
        scores[allowed] = score(block[allowed, :n], to_beat)
    return scores


def warn_if_unmeasured(layers: list[Curves], specification: Specification) -> None:
    """Warn if a limit is met only by holding a filter's edge values."""
    for layer in layers:
        measured = covered(layer.wavelengths, specification.wavelengths).all()
        if not (measured or layer.everywhere):
            warn(
                f'"{layer.name}" was measured on {extent(layer.wavelengths)} alone; '
                "beyond that, limits= were checked on its edge values"
            )


def exact_product(
    layers: list[Curves], passband: tuple[float, float] | None, grid: Array, name: str
) -> SpectralFilter:
    """Return a stack and its cut-off on ``grid``, and exact between its points."""
    model = Computed(partial(cut_off, passband))
    product = reduce(stacked, [*layers, Curves("", grid, model.at(grid), model)])
    return SpectralFilter(
        product.at(grid)[:, 0],
        grid.copy(),
        name=name,
        interpolator=FormulaInterpolator,
        interpolator_kwargs={"formula": product.interpolate},
    )
