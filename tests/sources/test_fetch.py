import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml
from support.layouts import RATES, statcan_downloads, un_downloads
from support.populations import value

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.cli import main
from popmomentum.config.load import load_config

FILES = {**statcan_downloads(), **un_downloads()}


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        body, fault = FILES[self.path[1:]], self.server.faults.pop(0) if self.server.faults else None
        self.send_response({"busy": 503, "absent": 404}.get(fault, 200))
        self.send_header("Retry-After", "17")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write({"cut": body[:40], "garbled": bytes(len(body))}.get(fault, body))

    def log_message(self, *_):
        pass


@pytest.fixture
def publisher(monkeypatch):
    waits = []
    monkeypatch.setattr("popmomentum.sources.downloads.time.sleep", waits.append)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.requests, server.faults, server.waits = [], [], waits
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def fetch(name, folder, publisher, *options):
    return main(
        ["fetch", name, "-C", str(folder), "--mirror", f"http://127.0.0.1:{publisher.server_port}", *options]
    )


@pytest.mark.parametrize("name", ["canada", "wpp"])
def test_the_printed_entry_runs_after_retries(tmp_path, publisher, capsys, name):
    publisher.faults += ["busy", "cut", "garbled"]
    assert fetch(name, tmp_path, publisher) == 0
    (tmp_path / "config.yaml").write_text(capsys.readouterr().out)
    tables = analyze_dataset(tmp_path, load_config(tmp_path / "config.yaml").datasets[name])
    assert value(tables["intrinsic_rates"], "tfr") == pytest.approx(5 * sum(RATES.values()) / 1000)
    assert len(tables["spe_flows"]) == {"canada": 4, "wpp": 1}[name]
    for record in yaml.safe_load((tmp_path / "raw" / name / "SOURCE.yaml").read_text()):
        assert record["files"] == {file: hashlib.sha256(FILES[file]).hexdigest() for file in record["files"]}


def test_a_failed_download_leaves_no_file(tmp_path, publisher, capsys):
    publisher.faults += ["cut"] * 4
    assert fetch("canada", tmp_path, publisher) == 1
    assert "could not be fetched in 4 tries" in capsys.readouterr().err
    assert list((tmp_path / "raw" / "canada").iterdir()) == []


def test_a_file_is_fetched_once_and_an_edited_one_is_not_overwritten(tmp_path, publisher):
    assert [fetch("canada", tmp_path, publisher) for _ in range(2)] == [0, 0]
    assert len(publisher.requests) == 6
    edited = tmp_path / "raw" / "canada" / "17100005-eng.zip"
    edited.write_bytes(b"mine")
    assert (fetch("canada", tmp_path, publisher), edited.read_bytes()) == (1, b"mine")
    assert (fetch("canada", tmp_path, publisher, "--refresh"), edited.read_bytes()) == (0, FILES[edited.name])


def test_a_file_that_is_not_there_is_asked_for_once(tmp_path, publisher, capsys):
    publisher.faults += ["absent"] * 4
    assert fetch("canada", tmp_path, publisher) == 1
    assert (len(publisher.requests), "404" in capsys.readouterr().err) == (1, True)


def test_the_server_s_retry_after_is_honoured(tmp_path, publisher):
    publisher.faults += ["busy"]
    assert (fetch("canada", tmp_path, publisher), publisher.waits) == (0, [17])
