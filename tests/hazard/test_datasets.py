"""Downloading, from a server on loopback that holds a small made-up model."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pytest

from seislib import InputError
from seislib.hazard import datasets, read_usgs_model, usgs, usgs_model_folder
from seislib.records import maule

FILES = {
    "config.json": b'{"model": {"surfaceSpacing": 1, "ruptureFloating": "NSHM"}}',
    "Fault/Two words/made_up.xml": b"""<FaultSourceSet weight="0.5">
<Settings><SourceProperties ruptureScaling="NSHM_FAULT_WC94_LENGTH"/></Settings>
<Source name="Made up"><IncrementalMfd type="SINGLE" m="7" rate="0.01" floats="false" weight="1"/>
<Geometry depth="0" dip="90" rake="0" width="12"><Trace>-120,36,0 -120,36.5,0</Trace></Geometry></Source>
</FaultSourceSet>""",
}


@pytest.fixture
def server(monkeypatch, tmp_path):
    """Its `faults` are statuses or wrong contents to answer with first, and `asked` lists the requests."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.asked.append(name := unquote(self.path[1:]))
            answer = httpd.faults.pop(0) if httpd.faults else FILES[name]
            self.send_response(answer if isinstance(answer, int) else 200)
            self.end_headers()
            self.wfile.write(b"" if isinstance(answer, int) else answer)

        def log_message(self, *_):
            pass

    httpd = HTTPServer(("127.0.0.1", 0), Handler)
    httpd.faults, httpd.asked = [], []
    threading.Thread(target=httpd.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
    for module in (datasets, usgs):
        monkeypatch.setattr(
            module, "published_files", lambda: {name: hashlib.sha256(data).hexdigest() for name, data in FILES.items()}
        )
    monkeypatch.setattr(datasets, "ADDRESS", f"http://127.0.0.1:{httpd.server_port}/")
    monkeypatch.setattr("pooch.core.time.sleep", lambda seconds: None)
    monkeypatch.setenv("SEISLIB_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def test_it_is_downloaded_once_and_tells_of_it(server, capsys):
    assert read_usgs_model().sources[0].recurrence.rates == pytest.approx([0.005])
    assert "file 1 of 2" in capsys.readouterr().err
    read_usgs_model()
    assert (server.asked, capsys.readouterr().err) == (list(FILES), "")


def test_a_failed_or_garbled_answer_is_asked_for_again(server):
    server.faults += [503, b"garbled"]
    assert (usgs_model_folder() / "config.json").read_bytes() == FILES["config.json"]
    assert len(server.asked) == 4


def test_a_damaged_download_is_fetched_again(server):
    (usgs_model_folder() / "config.json").write_text("{")
    read_usgs_model()
    assert server.asked[2:] == ["config.json"]


@pytest.mark.parametrize(
    ("fault", "message"), [(404, "the server answered 404"), (b"other", "not have the published SHA-256")]
)
def test_a_lasting_fault_is_named_and_nothing_wrong_is_kept(server, tmp_path, fault, message):
    server.faults += [fault] * 3
    with pytest.raises(InputError, match=message):
        usgs_model_folder()
    assert not any(path.is_file() for path in tmp_path.rglob("*"))


def test_offline(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match=r"cannot be reached\. Go online.*SEISLIB_DATA"):
        read_usgs_model()


def test_a_local_copy_is_used_even_with_windows_line_endings(server, tmp_path):
    for name, data in FILES.items():
        (path := tmp_path / "clone" / "Western US" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.replace(b"\n", b"\r\n"))
    assert len(read_usgs_model().sources) == len(read_usgs_model(tmp_path / "clone").sources) == 1
    assert server.asked == []
    path.with_name("copy.xml").write_bytes(data)
    with pytest.raises(InputError, match=r"copy\.xml: is no part of the published model"):
        read_usgs_model()
    assert len(read_usgs_model(verify=False).sources) == 2


def test_the_maule_records_come_the_same_way(server, monkeypatch):
    name, content = "rapel-ew.txt", b"2 0.01\n0 0.1\n0.01 0.2\n"
    monkeypatch.setitem(FILES, f"rapel/{name}", content)
    monkeypatch.setattr(maule, "ADDRESS", datasets.ADDRESS)
    monkeypatch.setattr(maule, "published_files", lambda: {name: hashlib.sha256(content).hexdigest()})
    server.faults += [404] * 3
    with pytest.raises(InputError, match=r"Maule 2010.*answered 404.*SEISLIB_DATA"):
        maule.maule_file(name)
    assert maule.maule_file(name).read_bytes() == maule.maule_file(name).read_bytes() == content
    assert len(server.asked) == 4
