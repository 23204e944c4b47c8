"""TLS on loopback, with a certificate that the test makes: Debian's nginx before the pages, and Debian's Redis."""

import re
import ssl
import subprocess
from contextlib import contextmanager
from threading import Thread
from urllib.parse import urlencode

import httpx
import pytest
from werkzeug.serving import make_server

from forewarn import broker
from forewarn.casework.access import Desk
from forewarn.casework.admin import users
from forewarn.errors import ServiceError
from forewarn.local import health
from forewarn.local.home import free_port, is_free
from forewarn.settings import Settings
from forewarn.web import create_app
from tests.operations.support import need
from tests.services import CHECKOUT, wait_until
from tests.web.support import PASSWORD

pytestmark = pytest.mark.service


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out certificate.pem"
    subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([need("openssl"), *request.split(), *subject.split()], cwd=folder, check=True, capture_output=True)
    return folder


@contextmanager
def serving(command, port):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: server.poll() is not None or not is_free(port), command[0])
            assert server.poll() is None
            yield
        finally:
            server.terminate()


@contextmanager
def behind_nginx(folder, keys, keeps_host, knows_address):
    """A browser's client for the pages, behind the manual's configuration."""
    port = free_port()
    public = f"https://127.0.0.1:{port}"
    values = {"SECRET_KEY": "secret", "AUDIT_KEY": "key", "PROXIES": "1", "URL": public if knows_address else ""}
    settings = Settings(folder, {f"FOREWARN_{name}": value for name, value in values.items()})
    users.add_user(Desk.local(settings), "ann", PASSWORD, ["auditor"])
    pages = make_server("127.0.0.1", 0, create_app(settings), threaded=True)
    Thread(target=pages.serve_forever, args=[0.01], daemon=True).start()

    site = (CHECKOUT / "docs/operator/nginx.conf").read_text()
    site = site.replace("listen 443", f"listen 127.0.0.1:{port}").replace(":8000", f":{pages.port}")
    site = site.replace("/etc/forewarn", str(keys))
    if not keeps_host:
        site = re.sub(r".*Host \$http_host;\n", "", site)
    spools = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    alone = f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{alone} http {{ access_log off; {spools}\n{site} }}")
    nginx = [need("nginx", "/usr/sbin:/usr/bin:/usr/local/bin"), "-e", "stderr", "-c", folder / "nginx.conf"]
    trust = ssl.create_default_context(cafile=keys / "certificate.pem")
    try:
        with serving(nginx, port), httpx.Client(base_url=public, verify=trust, trust_env=False, timeout=60) as client:
            yield client
    finally:
        pages.shutdown()


def log_in(client, referrer=None, **more):
    form = client.get("/login")
    token = re.search(r'name="csrf_token" value="([^"]+)"', form.text)[1]
    typed = {"csrf_token": token, "username": "ann", "password": PASSWORD, **more}
    return client.post("/login", data=typed, headers={"Referer": referrer or str(form.url)})


@pytest.mark.parametrize(("keeps_host", "knows_address"), [(True, True), (True, False), (False, True)])
def test_logging_in_works_behind_nginx_and_only_from_the_pages(tmp_path, keys, keeps_host, knows_address):
    with behind_nginx(tmp_path, keys, keeps_host, knows_address) as client:
        assert log_in(client, referrer="https://elsewhere.example/login").status_code == 400
        answer = log_in(client)
        assert (answer.status_code, answer.headers["Location"]) == (303, "/")
        assert ("Secure" in answer.headers["Set-Cookie"]) == knows_address
        assert "ann" in client.get("/account").text


def test_a_proxy_that_hides_an_unknown_address_is_named_as_the_cause(tmp_path, keys):
    with behind_nginx(tmp_path, keys, keeps_host=False, knows_address=False) as client:
        assert "give Forewarn its public address" in log_in(client).text


def test_no_proxy_can_be_written_as_0(tmp_path):
    app = create_app(Settings(tmp_path, {"FOREWARN_SECRET_KEY": "secret", "FOREWARN_PROXIES": "0"}))
    assert app.test_client().get("/healthz").status_code == 200


@pytest.mark.drill
def test_every_use_of_redis_reads_its_address_alike_and_checks_the_certificate(tmp_path, keys):
    port, certificate = free_port(), keys / "certificate.pem"
    options = {"port": 0, "tls-port": port, "tls-cert-file": certificate, "tls-key-file": keys / "key.pem"}
    options |= {"bind": "127.0.0.1", "tls-auth-clients": "no", "save": "", "dir": tmp_path}
    command = [need("redis-server"), *(part for name, value in options.items() for part in (f"--{name}", str(value)))]

    def at(host="127.0.0.1", **query):
        return Settings(tmp_path, {"FOREWARN_REDIS_URL": f"rediss://{host}:{port}/0?{urlencode(query)}"})

    with serving(command, port):
        spellings = [{}, {"ssl_cert_reqs": "required"}, {"ssl_cert_reqs": "CERT_REQUIRED"}]
        for sent, query in enumerate(spellings, 1):
            trusting = at(ssl_ca_certs=certificate, **query)
            health.note_tick(trusting)
            broker.send(trusting, "probe")
            assert health.queue_depth(trusting) == sent
        for use in (health.note_tick, lambda settings: broker.send(settings, "probe")):
            for doubting in (at(), at("localhost", ssl_ca_certs=certificate)):
                with pytest.raises(ServiceError, match="certificate verify failed"):
                    use(doubting)
        with pytest.raises(ServiceError, match="required, optional or none"):
            health.note_tick(at(ssl_cert_reqs="yes"))
