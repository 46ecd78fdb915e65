import pytest

from colour_vora.cli import _commands
from colour_vora.cli.terminal import in_flags


@pytest.mark.parametrize(
    ("command", "message", "wanted"),
    [
        ("design", "use passband=(400, 700).", "use --passband 400 700."),
        (
            "design",
            "so use shape=SpectralShape(400, 700, 2.5)",
            "so use --shape 400 700 2.5",
        ),
        ("design", 'the camera\'s unit="energy" would', "--camera-unit energy would"),
        ("design", "give the light's unit= too", "give --light-unit too"),
        ("inspect", "give the camera's unit= too", "give --unit too"),
        ("matrix", "give noise=1e6.", "give --exposure 1e6."),
        ("calibrate", 'give chart="A b"', "give --chart 'A b'"),
        (
            "calibrate",
            "add stops=-1.5, or black=129.",
            "add --stops -1.5, or --black 129.",
        ),
        ("rank", "run download_cameras() first", "run colour-vora download first"),
        ("rank", "no such flag: bounds=(0, 1)", "no such flag: bounds=(0, 1)"),
        ("design", 'the file "unit=a.csv"', 'the file "unit=a.csv"'),
    ],
)
def test_arguments_become_the_commands_own_flags(command, message, wanted):
    assert in_flags(message, _commands.commands[command]) == wanted
