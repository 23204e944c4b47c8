"""Fetching jars, from a Maven repository that the test serves on loopback."""

import hashlib
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from forewarn.errors import ServiceError
from forewarn.local.fetch import Jar, browser_libraries, fetch, locked

CONTENT = b"the bytes of a jar"
PLAIN = Jar(hashlib.sha256(CONTENT).hexdigest(), "org.example", "plain", "1.0")
NATIVE = Jar(PLAIN.sha256, "org.example", "native", "2.0.Final", "linux-x86_64")


@pytest.fixture
def downloads(tmp_path, monkeypatch):
    """Serves PLAIN and NATIVE, and gives the list of the jars asked for."""
    asked = []
    for path in ("plain/1.0/plain-1.0.jar", "native/2.0.Final/native-2.0.Final-linux-x86_64.jar"):
        file = tmp_path / "repository/org/example" / path
        file.parent.mkdir(parents=True)
        file.write_bytes(CONTENT)

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            if self.path.endswith(".jar"):
                asked.append(self.path.rsplit("/", 1)[1])

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "repository")) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("FOREWARN_MAVEN_URL", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setenv("FOREWARN_CACHE", str(tmp_path / "cache"))
        yield asked
        server.shutdown()


def test_each_jar_is_fetched_once_however_many_homes_ask(downloads):
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda _: fetch([PLAIN, NATIVE], "jars"), range(3)))
    assert [[file.read_bytes() for file in files] for files in answers] == [[CONTENT, CONTENT]] * 3
    assert downloads == ["plain-1.0.jar", "native-2.0.Final-linux-x86_64.jar"]


def test_a_jar_damaged_in_the_cache_is_fetched_again(downloads):
    plain, _ = fetch([PLAIN, NATIVE], "jars")
    plain.write_bytes(b"damaged")
    fetch([PLAIN, NATIVE], "jars")
    assert plain.read_bytes() == CONTENT
    assert downloads[2:] == ["plain-1.0.jar"]


@pytest.mark.usefixtures("downloads")
def test_a_jar_with_another_sum_is_refused_and_not_kept(tmp_path):
    with pytest.raises(ServiceError, match=r"plain-1\.0\.jar does not have the SHA-256"):
        fetch([Jar("0" * 64, "org.example", "plain", "1.0")], "jars")
    assert list((tmp_path / "cache/jars").iterdir()) == []


@pytest.mark.usefixtures("downloads")
def test_a_jar_that_cannot_be_had_says_how_to_work_without_a_network():
    with pytest.raises(ServiceError, match=r"(?s)absent-1\.jar.*With no network"):
        fetch([Jar("0" * 64, "org.example", "absent", "1")], "jars")


@pytest.mark.drill
@pytest.mark.skipif(not shutil.which("mvn"), reason="Maven is not installed.")
def test_maven_fetches_where_it_is_installed(tmp_path, monkeypatch):
    monkeypatch.setenv("FOREWARN_CACHE", str(tmp_path))
    monkeypatch.delenv("FOREWARN_MAVEN_URL", raising=False)
    jars = [jar for jar in locked("neo4j") if jar.artifact == "netty-transport-native-epoll"]
    assert {jar.classifier for jar in jars} >= {"linux-x86_64", "linux-aarch_64"}
    assert [hashlib.sha256(file.read_bytes()).hexdigest() for file in fetch(jars, "jars")] == [
        jar.sha256 for jar in jars
    ]


def test_the_browser_libraries_are_unpacked():
    for file in ("cytoscape/dist/cytoscape.min.js", "uplot/dist/uPlot.iife.min.js", "htmx.org/dist/htmx.min.js"):
        assert (browser_libraries() / file).stat().st_size > 10_000
