import json

from colour_vora.cli import main


def test_the_json_has_the_ends_of_the_passband_that_was_used(capsys):
    def told(*ends):
        assert main(["matrix", "Nikon 5100 (NPL)", "--passband", *ends, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    off_the_grid = told("423", "677")
    assert off_the_grid["passband"] == [430, 670]
    assert off_the_grid == told("430", "670")
