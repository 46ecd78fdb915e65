"""Downloads, from a server on loopback."""

import hashlib
import json
import re
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pooch
import pytest

import colour_vora as cv
from colour_vora.cli import main
from colour_vora.datasets import download
from tests.io.test_formats import rawtoaces
from tests.reference import SHARED, Q, X, needs_shared, optima, vora


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("COLOUR_VORA_CACHE", str(tmp_path))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.removeprefix("/data/")
            served.asked.append(name)
            status, *pause = served.refusals.pop(0) if served.refusals else [None]
            if status == "silence":
                served.finished.wait(20)
                return
            self.send_response(status or (200 if name in served.files else 404))
            for seconds in pause:
                self.send_header("Retry-After", seconds)
            self.end_headers()
            self.wfile.write(served.files.get(name, b""))

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.files, served.asked, served.refusals = {}, [], []
        served.finished = threading.Event()
        served.url = f"http://127.0.0.1:{served.server_port}/data"
        threading.Thread(target=served.serve_forever, args=[0.01]).start()
        yield served
        served.finished.set()
        served.shutdown()


@pytest.fixture
def two(server, monkeypatch):
    """Two made-up cameras in place of the published ones."""
    entries = {}
    for model in ("One", "Two"):
        content = server.files[f"{model}.json"] = (
            rawtoaces().replace("One", model).encode()
        )
        entries[f"Acme {model}"] = download._Entry(
            f"{model}.json", hashlib.sha256(content).hexdigest()
        )
    for module in ("download", "cameras"):
        monkeypatch.setattr(f"colour_vora.datasets.{module}.registry", lambda: entries)
    return server


@needs_shared
def test_the_52_cameras_then_go_by_name(server, capsys):
    server.files = {
        path.name: path.read_bytes() for path in (SHARED / "cameras").iterdir()
    }
    assert main(["download", "--url", server.url]) == 0
    assert "Academy Software Foundation" in capsys.readouterr().out
    cameras = cv.download_cameras(url=server.url)
    assert len(cameras) == len(server.asked) == 52
    assert all(name == camera.name for name, camera in cameras.items())
    assert cv.vora_value("canon eos r5") == pytest.approx(
        optima()["Canon_EOS_R5_380_780_5"]["unfiltered"]
    )
    assert main(["rank", "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["cameras"]) == 55
    assert len(cv.MSDS_CAMERAS) == len(cv.rank_cameras()) == 3
    assert len(cv.rank_cameras("all")) == 55
    names = ["Canon EOS R5", "Nikon D810"]
    assert len(cv.rank_cameras(names)) == 2
    assert list(cv.optimise_filter(names).vora_values) == names


def test_nothing_downloads_unasked(two):
    with pytest.raises(
        ValueError, match='"Acme One" is not downloaded yet; run download_cameras'
    ):
        cv.vora_value("acme one")
    assert not two.asked


def test_a_changed_download_is_named_and_not_kept(two, tmp_path):
    two.files["One.json"] += b" "
    with pytest.raises(ValueError, match=r'"One.json" with another hash'):
        cv.download_cameras(url=two.url)
    assert [path.name for path in tmp_path.rglob("*.*")] == ["Two.json"]
    assert cv.vora_value("Acme Two") == pytest.approx(vora(Q, X))


def test_a_failed_download_is_named_and_can_be_resumed(two, tmp_path, capsys):
    content = two.files.pop("Two.json")
    assert main(["download", "--url", two.url]) == 1
    assert re.search("could not download Two.json.*to resume", capsys.readouterr().err)
    assert two.asked.count("Two.json") == 1
    assert [path.name for path in (tmp_path / "rawtoaces-data").iterdir()] == [
        "One.json"
    ]
    two.files["Two.json"] = content
    assert list(cv.download_cameras(url=two.url + "/")) == ["Acme One", "Acme Two"]
    assert two.asked.count("One.json") == 1


def test_a_damaged_cache_is_named_and_mended(two, tmp_path):
    cv.download_cameras(url=two.url)
    (tmp_path / "rawtoaces-data" / "One.json").write_text(rawtoaces(values=Q**2))
    with pytest.raises(ValueError, match=r"One.json has changed"):
        cv.vora_value("Acme One")
    cv.download_cameras(url=two.url)
    assert cv.vora_value("Acme One") == pytest.approx(vora(Q, X))


def test_a_url_is_a_web_address():
    with pytest.raises(ValueError, match="must start with https"):
        cv.download_cameras(url="cameras")


def test_a_busy_server_is_tried_again(two, monkeypatch):
    monkeypatch.setattr(download.time, "sleep", (pauses := []).append)
    two.refusals = [[503]] * 5
    with pytest.raises(OSError, match=r"503.*to resume"):
        cv.download_cameras(url=two.url)
    assert pauses == [1, 2, 4, 8]
    two.refusals = [[429, "7"], [429, "9999"], [503, "tomorrow"]]
    assert len(cv.download_cameras(url=two.url)) == 2
    assert pauses[4:] == [7, 60, 4]


def test_a_silent_server_is_given_up(two, monkeypatch):
    monkeypatch.setattr(download, "_TIME_OUT", 0.05)
    two.refusals = [["silence"]]
    with pytest.raises(OSError, match="timed out"):
        cv.download_cameras(url=two.url)


def test_the_published_address_and_the_users_cache(monkeypatch, tmp_path):
    def retrieve(url, sha256, name, folder, downloader):
        raise OSError(f"<{url}> <{folder}>")

    monkeypatch.setattr(pooch, "retrieve", retrieve)
    monkeypatch.delenv("COLOUR_VORA_CACHE", raising=False)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda name: tmp_path / name)
    with pytest.raises(OSError, match="could not download") as error:
        cv.download_cameras()
    assert re.findall("<(.*?)>", str(error.value)) == [
        "https://raw.githubusercontent.com/AcademySoftwareFoundation/rawtoaces-data/"
        "e9b8503cf8a0641f40e5345d9757bde60c15f423/data/camera/"
        "ARRI_D21_380_780_5.json",
        str(tmp_path / "colour-vora" / "rawtoaces-data"),
    ]
