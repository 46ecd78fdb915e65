"""The commands ``list`` and ``download``."""

import click

import colour_vora as cv
from colour_vora.cli import options
from colour_vora.cli.ending import Result, command
from colour_vora.cli.terminal import progress

_KINDS = (
    "cameras",
    "lights",
    "samples",
    "charts",
    "observers",
    "catalogues",
    "materials",
)


@command
@click.argument("kinds", nargs=-1, type=click.Choice(_KINDS, case_sensitive=False))
@options.json_option
def list_command(kinds: tuple[str, ...]) -> Result:
    """List what goes by name: all, or some kinds."""
    import colour

    from colour_vora.datasets.cameras import camera_names
    from colour_vora.datasets.charts import chart_names
    from colour_vora.datasets.download import downloaded_names, registry
    from colour_vora.datasets.lights import light_names
    from colour_vora.datasets.materials import MATERIAL_NAMES
    from colour_vora.datasets.reflectances import reflectance_set_names
    from colour_vora.inputs.catalogue import CATALOGUES

    every = (
        camera_names(),
        light_names(),
        reflectance_set_names(),
        chart_names(),
        colour.MSDS_CMFS,
        CATALOGUES,
        MATERIAL_NAMES,
    )
    known = {kind: list(names) for kind, names in zip(_KINDS, every, strict=True)}
    more = {"lights": "and a black body at any temperature, such as 3200K"}
    more["cameras"] = 'and "any", for a camera with no curves'
    if missing := len(registry()) - len(downloaded_names()):
        more["cameras"] += f"; {missing} more after colour-vora download"
    result = Result({kind: known[kind] for kind in kinds or _KINDS})
    for kind, names in result.data.items():
        result.parts += [f"{kind.title()}:", *(f"  {name}" for name in names)]
        if kind in more:
            result.parts.append(f"  ({more[kind]})")
    return result


@command
@click.option("--url", help="The folder that holds the files, in place of GitHub's.")
@options.json_option
def download(url: str | None) -> Result:
    """Fetch the 52 cameras of rawtoaces-data, which then go by name."""
    from colour_vora.datasets.download import CREDIT, cache_folder

    with progress("Downloading") as advance:
        cameras = cv.download_cameras(url=url, progress=advance)
    data = {"cameras": list(cameras), "folder": str(cache_folder()), "credit": CREDIT}
    line = (
        f"{len(cameras)} cameras are in {cache_folder()}; colour-vora rank lists them."
    )
    return Result(data, [line, CREDIT])
