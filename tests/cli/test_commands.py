import json
import os
import re
import subprocess
import sys
from pathlib import Path

import colour
import numpy as np
import pytest
from numpy.testing import assert_allclose

import colour_vora as cv
from colour_vora.cli import main
from tests.reference import (
    GRID,
    NIKON,
    SHARED,
    P,
    Q,
    X,
    needs_shared,
    optima,
    random_filter,
    vora,
)

CAMERA = "Nikon 5100 (NPL)"
OWN = random_filter(0)


def python(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=True,
    ).stdout


def test_help_answers_without_importing_colour():
    script = (
        "import sys; from colour_vora.cli import _commands, main\n"
        "for c in ('', *_commands.commands):\n"
        "    assert main([*c.split(), '--help']) == 0\n"
        "print({'colour', 'numpy'} & set(sys.modules))"
    )
    output = python("-c", script)
    assert output.count("Usage:") == 16
    assert output.endswith("set()\n")


_LIBRARY_THEN_COMMAND = """
import runpy, sys
import colour_vora as cv
camera = cv.MSDS_CAMERAS[sys.argv[2]]
design = cv.optimise_filter(camera, passband=(410, 690))
print(cv.vora_value(camera, transmittance=design))
print(cv.colour_error(camera, transmittance=design).mean)
runpy.run_module("colour_vora", run_name="__main__")
"""


def test_it_runs_on_an_ascii_terminal_with_no_display_in_single_precision():
    # Each of these is read only as Python, Matplotlib or colour starts.
    output = python(
        *["-c", _LIBRARY_THEN_COMMAND, "design", CAMERA, "--plot", "page.pdf"],
        PYTHONIOENCODING="ascii",
        DISPLAY="",
        MPLBACKEND="tkagg",
        COLOUR_SCIENCE__DEFAULT_FLOAT_DTYPE="float32",
    )
    double = cv.optimise_filter(CAMERA, passband=(410, 690))
    wanted = double.vora_value, cv.colour_error(CAMERA, transmittance=double).mean
    assert tuple(map(float, output.split()[:2])) == pytest.approx(wanted, rel=1e-3)
    assert "0.9306 -> 0.9591" in output
    assert Path("page.pdf").read_bytes().startswith(b"%PDF")


def test_the_main_job(run):
    output = run("design", CAMERA.upper(), "--output", "filter.csv")
    assert "0.9306 → 0.9591" in output
    assert "57%" in output
    (filter,) = colour.read_sds_from_csv_file("filter.csv").values()
    assert vora(Q, X, filter.values) == pytest.approx(0.95906358)
    data = run(
        "evaluate", CAMERA, "--filter", "filter.csv", "--delta-e", "cie1976", "--json"
    )
    means = [data[state]["delta_E"]["mean"] for state in ("bare", "filtered")]
    assert_allclose(means, [1.873, 1.149], atol=5e-4)


@pytest.mark.parametrize(
    ("flags", "arguments"),
    [
        ("--method als --bounds 0.4 0.9", {"method": "ALS", "bounds": (0.4, 0.9)}),
        ("--basis none --bounds 0.1 own.txt", {"basis": None, "bounds": (0.1, OWN)}),
        ("--basis 4 --mean-transmittance 0.8", {"basis": 4, "mean_transmittance": 0.8}),
        (
            "--basis six.txt --bounds 0 1",
            {"basis": np.hstack([Q, X]), "bounds": (0, 1)},
        ),
        ("--grid 380 780 5", {"shape": colour.SpectralShape(380, 780, 5)}),
        ("--observer cie_10_1964", {"cmfs": colour.MSDS_CMFS["cie_10_1964"]}),
        ("--observer mine.txt", {"cmfs": Q}),
        ("--objective luther --alpha 0.01", {"objective": "Luther", "alpha": 0.01}),
        ("--initial own.txt", {"initial": OWN}),
        ("--filter own.txt", {"sensitivities": OWN[:, None] * Q}),
        (
            "--objective delta-e --illuminant A",
            {"objective": cv.DeltaEObjective(illuminants="A")},
        ),
    ],
)
def test_design_flags_reach_the_library(flags, arguments, run):
    data = run("design", CAMERA, *flags.split(), "--json")
    expected = cv.optimise_filter(**{"sensitivities": NIKON, **arguments})
    assert_allclose(data["filter"]["transmittance"], expected.filter.values, atol=1e-9)
    assert data["iterations"] == expected.iterations


@pytest.mark.usefixtures("_few_noisy_copies")
def test_evaluate_flags_reach_the_library(run):
    data = run(
        *[
            "evaluate",
            "six.txt",
            "--channels",
            "a,B,2",
            "--filter",
            "own.txt",
            "--json",
        ],
        *["--illuminant", "A", "--illuminant", "FL2", "--reflectances", "cc_ohta"],
        *["--training", "rawtoaces", "--correction", "white-preserving"],
        *["--exposure", "900", "--read-noise", "5"],
    )["filtered"]
    expected = cv.colour_error(
        Q,
        transmittance=OWN,
        illuminants=["A", "FL2"],
        reflectances="cc_ohta",
        training="rawtoaces",
        correction="White Preserving",
        noise=cv.NoiseModel(900, 5),
    )
    assert data["expected_delta_E"] == pytest.approx(expected.expected_delta_E)
    assert float(data["break_even_exposure"]) == expected.break_even_exposure
    assert_allclose(data["stops_lost"], expected.stops_lost.mean(axis=0))


def test_a_design_stands_where_there_can_be_no_delta_e(run):
    np.savetxt("one.txt", np.column_stack([GRID, X[:, 1]]))
    assert "no ΔE is shown" in run("design", CAMERA, "--observer", "one.txt")


def test_rank(run):
    assert "2 Nikon 5100 (NPL) 0.9306 0.99810" in " ".join(run("rank").split())
    data = run("rank", "mine.txt", CAMERA, "--filter", "own.txt", "--json")
    assert_allclose(
        [row["vora_value"] for row in data["cameras"]], [vora(Q, X, OWN)] * 2
    )


@needs_shared
def test_rank_the_folder_of_cameras(run):
    rows = run("rank", SHARED / "cameras", "--json")["cameras"]
    assert len(rows) == 52
    for row in rows:
        known = optima()[row["name"]]
        assert row["vora_value"] == pytest.approx(known["unfiltered"], abs=1e-9)
        assert row["vora_value_filtered"] == pytest.approx(known["smooth"], abs=1e-8)


def test_a_folder_ranks_past_bad_files_and_names_stay_text(run):
    Path("folder").mkdir()
    names = ["[red]", "=1+1", "$x$", ":smile:"] if os.name == "posix" else ["[red]"]
    for name in names:
        Path(f"folder/{name}.txt").write_text(Path("mine.txt").read_text())
    Path("folder/broken.csv").write_text("nothing")
    np.savetxt("folder/infrared.txt", np.column_stack([GRID + 500, Q]))
    output = run("rank", "folder", "--plot", "ranking.svg")
    assert all(f" {name} " in output for name in names)
    assert "broken.csv" in output
    assert 'skipped "infrared"' in output
    assert "<svg" in Path("ranking.svg").read_text()


def test_control_characters_never_reach_the_terminal(run):
    bands = {"ssf_bands": [400, 700, 10], "camera_name": "\x1b[2Jnew\nline"}
    channels = zip(("red_ssf", "green_ssf", "blue_ssf"), Q.T.tolist(), strict=True)
    Path("c.json").write_text(json.dumps(bands | dict(channels)))
    assert run(
        "evaluate", "c.json", "--reflectances=cc_ohta", "--plot=a.svg"
    ).startswith("\\x1b[2Jnew\\nline\n")


@pytest.mark.usefixtures("_figures_as_text")
def test_match_and_tolerance(run):
    Path("gels").mkdir()
    cv.write_filter(cv.optimise_filter(NIKON).filter.at_thickness(0.5), "gels/half.csv")
    data = run("match", CAMERA, "gels", "-o", "stack.json", "--plot", "a.png", "--json")
    assert data["stacks"][0]["names"] == ["half", "half"]
    assert "No stack beats" in run("match", CAMERA, "own.txt")
    spread = run("tolerance", CAMERA, "--filter", "stack.json", "--draws", 20, "--json")
    expected = cv.analyse_tolerance(NIKON, cv.read_filter("stack.json"), draws=20)
    assert (
        spread["tolerance"]["delta_E_percentile_95"] == expected.delta_E_percentile_95
    )


def test_coat(run, monkeypatch):
    monkeypatch.setattr("colour_vora.cli.terminal._DELAY", 0)
    output = run(
        *["coat", CAMERA, "--layers", 3, "--starts", 3, "--angle", 0, "--angle", 20],
        *[
            "-o",
            "layers.csv",
            "--curve",
            "curve.spdx",
            "--tolerance-plot",
            "spread.png",
        ],
    )
    expected = cv.optimise_coating(NIKON, layers=3, starts=3, angles=(0, 20))
    assert_allclose(cv.read_filter("curve.spdx").values, expected.filter.values)
    assert f"{expected.thicknesses[1]:.4f}" in Path("layers.csv").read_text()
    for text in (f"→ {expected.vora_value:.4f}", "leaves out", "thicknesses: 1 of 6"):
        assert text in output


def test_a_file_is_replaced_only_when_told(run):
    Path("filter.csv").write_text("mine")
    assert main(["design", CAMERA, "-o", "filter.csv"]) == 1
    assert Path("filter.csv").read_text() == "mine"
    run("design", CAMERA, "-o", "filter.csv", "--overwrite")
    assert len(cv.read_filter("filter.csv")) == 31


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("design Nikon5000", 'did you mean "Nikon 5100 (NPL)"'),
        ("design absent.csv", "no such file"),
        ("design six.txt", "6 channels"),
        ("design", "Missing argument"),
        ("desing", "No such command"),
        ("design mine.txt --observer CIE1946", "did you mean"),
        ("design mine.txt --grid 700 400 10", "must rise"),
        ("design mine.txt --grid 400 700 0", "positive"),
        ("design mine.txt --grid 400 700 0.0001", "too fine"),
        ("design mine.txt --bounds 20 100", "percent"),
        ("design mine.txt --bounds nan 1", "bounds must be"),
        ("design mine.txt --basis lots", "--basis must be"),
        ("design mine.txt --alpha much", "--alpha"),
        ("design mine.txt --objective delta-e --method als", "ALS"),
        ("design mine.txt -o nowhere/f.csv", "no folder"),
        ("design mine.txt -o f.xlsx", "must end in"),
        ("design mine.txt --plot f.bmp", "must end in"),
        ("evaluate mine.txt --filter absent.csv", "absent.csv: No such file"),
        ("evaluate mine.txt --unit percent", "needs --filter"),
        ("evaluate mine.txt --read-noise 2", "needs --exposure"),
        ("rank mine.txt six.txt", "6 channels"),
        ("match mine.txt own.txt --stack 5", "stack must be"),
        ("coat mine.txt -o a.csv --curve a.csv", "also given"),
    ],
)
def test_bad_input_gets_one_line(arguments, message, capsys):
    assert main(arguments.split()) in (1, 2)
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert "unexpected" not in err


def test_a_misused_flag_and_bad_input_have_their_own_statuses():
    assert main(["design", CAMERA, "--alpha", "much"]) == 2
    assert main(["design", "absent.csv"]) == 1


@pytest.mark.usefixtures("_few_noisy_copies")
def test_every_figure_of_the_report(run):
    arguments = "evaluate", CAMERA, "--filter", "own.txt", "--exposure", 5000
    data, text = run(*arguments, "--json"), " ".join(run(*arguments).split())
    columns = []
    for state, f in (("bare", np.ones(31)), ("filtered", OWN)):
        A, column = f[:, None] * Q, data[state]
        error = cv.colour_error(NIKON, transmittance=f, noise=5000)
        expected = {
            "vora_value": vora(Q, X, f),
            "luther_residual": np.linalg.norm(X - P(A) @ X) / np.linalg.norm(X),
            "q_factors": np.square(P(X) @ A).sum(axis=0) / np.square(A).sum(axis=0),
            "mean_transmittance": f.mean(),
            "stops_lost": error.stops_lost[0],
            "noise_gain": error.noise_gain[0],
            "expected_delta_E": error.expected_delta_E,
            "matrices": error.matrices,
        }
        for key, value in expected.items():
            assert_allclose(column[key], value, atol=1e-12, err_msg=key)
        for key in ("mean", "median", "percentile_95", "maximum"):
            expected[key] = getattr(error, key)
            assert column["delta_E"][key] == pytest.approx(expected[key])
        columns.append(expected)
    for label, key, form in [
        ("Vora-Value", "vora_value", ".4f"),
        ("Luther residual", "luther_residual", ".4f"),
        ("q-factors", "q_factors", ".2f"),
        ("ΔE mean", "mean", ".3f"),
        ("ΔE median", "median", ".3f"),
        ("ΔE 95th percentile", "percentile_95", ".3f"),
        ("ΔE maximum", "maximum", ".3f"),
        ("Light passed", "mean_transmittance", ".0%"),
        ("Stops lost", "stops_lost", ".2f"),
        ("Noise gain", "noise_gain", ".3f"),
        ("ΔE with noise", "expected_delta_E", ".3f"),
    ]:
        figures = np.hstack([column[key] for column in columns])
        assert " ".join([label, *(format(x, form) for x in figures)]) in text


@pytest.mark.parametrize("command", ["evaluate", "rank", "design", "tolerance"])
def test_filters_stack_and_say_where_they_are_held(command, run):
    Path("ramp.csv").write_text("nm,T,Other\n400,90,1\n700,30,1")
    np.savetxt("both.txt", np.column_stack([GRID, OWN * np.linspace(0.9, 0.3, 31)]))
    Path("short.csv").write_text("500,0.4\n600,0.8")
    flags = ["--draws", 2, "--wavelength-shift", 0] if command == "tolerance" else []
    two = "--filter own.txt --column 0 --unit fraction"
    two += " --filter ramp.csv --column T --unit percent"
    stacked, single = (
        re.findall(r"\d\.\d{4}", run(command, CAMERA, *filters.split(), *flags))
        for filters in (two, "--filter both.txt")
    )
    assert stacked == single != []
    output = run(command, CAMERA, "--filter", "short.csv", *flags)
    assert output.count("covers only 500–600 nm") == 1


def test_a_notch_in_the_users_filter_counts(run):
    fine = np.arange(400, 701)
    np.savetxt(
        "notch.txt", np.column_stack([fine, 0.95 * ((fine < 581) | (fine > 589))])
    )
    (row,) = run("rank", CAMERA, "--filter", "notch.txt", "--json")["cameras"]
    assert row["vora_value"] == pytest.approx(0.8880, abs=5e-5)
    assert row["vora_value_filtered"] < 0.93
    output = run("design", CAMERA, "--filter", "notch.txt", "-o", "out.csv")
    assert output.count("--shape 400 700 1") == 1
    assert "The filter in out.csv leaves notch.txt out" in output


def test_a_channel_draws_each_warning_once(run):
    wide = np.arange(400, 1001, 10)
    np.savetxt("ir.txt", np.column_stack([wide, np.vstack([Q, np.full((30, 3), 0.3)])]))
    np.savetxt("cut.txt", np.column_stack([wide, np.linspace(0.9, 0.4, 61)]))
    for arguments in (
        "evaluate ir.txt --filter cut.txt",
        "design ir.txt",
        "coat ir.txt --layers 2 --starts 1",
    ):
        assert run(*arguments.split()).count("lies outside") == 1


def test_the_trade_off_follows_the_objective(run):
    rows = run("design", CAMERA, "--objective", "luther", "--trade-off", "--json")[
        "trade_off"
    ]
    expected = cv.optimise_filter(
        NIKON, objective="Luther", mean_transmittance=rows[3]["floor"]
    )
    assert rows[3]["vora_value"] == pytest.approx(expected.vora_value)


@pytest.mark.usefixtures("_few_noisy_copies")
def test_coat_names_its_grid_and_tolerance_reads_its_table(run):
    flags = "--layers 3 --starts 2 --grid 400 700 10 -o layers.csv --json"
    made = run("coat", CAMERA, *flags.split())
    assert "figures are on 400–700 nm at 5 nm" in made["warnings"][0]
    flags = (
        "--filter layers.csv --thickness-error 0.05 --tilt 9 --draws 30 --seed 4 --json"
    )
    spread = run("tolerance", CAMERA, *flags.split())["tolerance"]
    coating = cv.optimise_coating(NIKON, layers=3, starts=2)
    expected = cv.analyse_tolerance(
        NIKON, coating, thickness_error=0.05, tilt=9, draws=30, seed=4
    )
    for key in (
        "vora_value_percentile_5",
        "delta_E_percentile_95",
        "vora_value_nominal",
    ):
        assert spread[key] == pytest.approx(getattr(expected, key), abs=1e-5)


def test_design_certifies(run, monkeypatch):
    monkeypatch.setattr("colour_vora.cli.terminal._DELAY", 0)
    flags = "--certify-tolerance 1e-3 --certificate proof.npz --time-limit 999 --json"
    proof = run("design", CAMERA, *flags.split())["certificate"]
    assert proof["proved"]
    assert (
        proof["upper_bound"]
        == pytest.approx(0.95906358 + 1e-3)
        == np.load("proof.npz")["gamma"]
    )
    output = run("design", CAMERA, "--certify", "--time-limit", 0)
    assert all(text in output for text in ("Not proved optimal to 1e-05", "Proving"))


@pytest.mark.usefixtures("_figures_as_text")
def test_design_for_several_cameras(run):
    names = [CAMERA, "Canon EOS 5D Mark II"]
    expected = cv.optimise_filter(names)
    data = run("design", *names, "--json", "--plot", "a.png")
    assert {
        row["name"]: row["vora_value"] for row in data["cameras"]
    } == expected.vora_values
    error = cv.colour_error(names[1], transmittance=expected).mean
    bare = cv.colour_error(names[1]).mean
    assert f"{expected.vora_values[names[1]]:.4f} {bare:.3f} {error:.3f}" in " ".join(
        run("design", *names).split()
    )


def test_design_with_a_passband(run):
    wide = np.arange(400, 1001, 10)
    np.savetxt("ir.txt", np.column_stack([wide, np.vstack([Q, np.full((30, 3), 0.3)])]))
    data = run(
        "design", "ir.txt", "--passband", 400, 700, "--blocking", 0.002, "--json"
    )
    f = data["filter"]["transmittance"]
    assert f[31:] == [0.002] * 30
    assert (
        data["mean_transmittance"]
        == pytest.approx(np.mean(f[:31]))
        == data["filtered"]["mean_transmittance"]
    )


def test_tolerance_varies_a_bare_camera(run):
    flags = "mine.txt", "--draws", 4, "--json"
    alone = run("tolerance", *flags)
    assert not alone["warnings"]
    wanted = cv.analyse_tolerance("mine.txt", draws=4).delta_E_percentile_95
    assert alone["tolerance"]["delta_E_percentile_95"] == wanted
    beside = run("tolerance", *flags, "--filter", "own.txt", "--vary-camera")
    assert beside["tolerance"]["bare"]["delta_E_percentile_95"] == wanted


def test_a_design_and_its_table_of_floors_take_a_specification(run):
    flags = "--limit 500 580 0.8 1 --limit 690 700 0 0.99 --max-slope 0.008 --trade-off"
    found = run("design", "mine.txt", *flags.split(), "--plot", "page.svg", "--json")
    limits = [(500, 580, 0.8, 1), (690, 700, 0, 0.99)]
    wanted = cv.optimise_filter("mine.txt", limits=limits, max_slope=0.008)
    assert found["vora_value"] == wanted.vora_value
    assert (
        found["vora_value"] < cv.optimise_filter("mine.txt", limits=limits).vora_value
    )
    assert found["touched_limits"] == [[500, 580, 0.8, 1]]
    assert found["trade_off"][0]["vora_value"] == pytest.approx(wanted.vora_value)
    assert "Ruled out by a limit" in Path("page.svg").read_text("utf-8")


@pytest.mark.parametrize(
    "command", ["match lee -o", "coat --layers 4 --starts 2 --curve"]
)
@pytest.mark.usefixtures("_figures_as_text")
def test_a_stack_and_a_coating_keep_a_limit(command, run):
    name, *flags = f"{command} out.csv --shape 405 700 5".split()
    flags += ["--reflectances", "cc_ohta"]
    run(name, "mine.txt", *flags, "--limit", 511, 523, 0.8, 1, "--plot", "page.svg")
    assert cv.read_filter("out.csv")[np.arange(511, 524)].min() >= 0.799
    assert "Ruled out by a limit" in Path("page.svg").read_text("utf-8")


def test_a_table_of_cameras_shows_their_own_names_and_keeps_the_keys(run):
    Path("cameras").mkdir()
    for stem, model, values in (("a_1", "One", Q), ("b_2", "Two", np.abs(Q) ** 1.2)):
        document = {
            "header": {"manufacturer": "Acme", "model": model},
            "spectral_data": {
                "index": {"main": ["R", "G", "B"]},
                "data": {
                    "main": dict(zip(GRID.tolist(), values.tolist(), strict=True))
                },
            },
        }
        Path("cameras", f"{stem}.json").write_text(json.dumps(document))
    design = cv.optimise_filter("cameras")
    assert list(design.vora_values) == ["a_1", "b_2"]
    shots = cv.optimise_shots("cameras", starts=1)
    advice = cv.advise("cameras", catalogues=[], shots=1, training="cc_ohta")
    for text in (run("design", "cameras"), str(design), str(shots), str(advice)):
        assert "Acme Two" in text
        assert "b_2" not in text
    assert "mine" in str(cv.optimise_filter({"mine": NIKON, "yours": Q}))
