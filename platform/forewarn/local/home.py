"""A home's private files, and the addresses and secrets that are generated for it."""

import json
import os
import random
import secrets
import socket
from collections.abc import Collection
from pathlib import Path
from urllib.parse import urlsplit

from forewarn.errors import ServiceError
from forewarn.settings import SETTINGS_FILE, Settings, stored_settings

LOOPBACK = "127.0.0.1"
ADDRESSES = {"neo4j": "FOREWARN_NEO4J_URI", "redis": "FOREWARN_REDIS_URL", "web": "FOREWARN_OWN_URL"}
PAGES = "FOREWARN_URL"  # where users find them: the own address, unless a public one is given
# Below the range from which systems give ports to outgoing connections.
PORTS = range(20_000, 32_000)


def private_folder(folder: Path) -> Path:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ServiceError(f"Cannot create {folder}: {error.strerror}. Check FOREWARN_HOME.") from error
    return folder


def write_private(file: Path, text: str) -> None:
    """Replaces the file in one step, readable by its owner alone."""
    draft = private_folder(file.parent) / f".{file.name}.new"
    try:
        draft.touch(mode=0o600)
        with draft.open("w", encoding="utf-8") as opened:
            opened.write(text)
            opened.flush()
            os.fsync(opened.fileno())  # settings.json holds the only copy of the home's keys.
        draft.replace(file)
    except OSError as error:
        raise ServiceError(f"Cannot write {file}: {error.strerror}. Mend that, and try again.") from error


def store_settings(home: Path, values: dict[str, str]) -> None:
    write_private(home / SETTINGS_FILE, json.dumps(stored_settings(home) | values, indent=2) + "\n")


def is_external(settings: Settings, service: str) -> bool:
    """Whether the environment names a server other than the home's own."""
    if service not in ("neo4j", "redis"):
        return False
    key = ADDRESSES[service]
    return settings.values.get(key) != stored_settings(settings.home).get(key)


def own_port(home: Path, service: str) -> int:
    """The port that the home gave this service, or 0 if it has none yet."""
    stored = stored_settings(home)
    if service == "web" and not _is_public(stored.get(PAGES)):
        return urlsplit(stored.get(PAGES, "")).port or 0
    return urlsplit(stored.get(ADDRESSES[service], "")).port or 0


def _is_public(url: str | None) -> bool:
    return bool(url and not url.startswith(f"http://{LOOPBACK}:"))


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            return False
    return True


def free_port(besides: Collection[int] = ()) -> int:
    shuffled = random.SystemRandom().sample(PORTS, len(PORTS))
    return next(port for port in shuffled if port not in besides and is_free(port))


def provision(settings: Settings, running: Collection[str]) -> Settings:
    """Generates what the home lacks, and moves a stopped service whose port has been taken."""
    home = settings.home
    stored = stored_settings(home)
    generated = ("SECRET_KEY", "AUDIT_KEY", "METRICS_TOKEN")
    new = {f"FOREWARN_{name}": secrets.token_hex(32) for name in generated if not settings.get(name)}
    ports = {service: own_port(home, service) for service in ADDRESSES}
    for service in ADDRESSES:
        if service in running or is_external(settings, service):
            continue
        if service == "web" and settings.get("PORT"):
            ports[service] = _chosen_port(settings)
        elif not (ports[service] and is_free(ports[service])):
            ports[service] = free_port(besides=ports.values())
        new |= _addresses(service, ports[service], stored)
    if new.items() - stored.items():
        store_settings(home, new)
    if _is_public(settings.values.get(PAGES)):
        new.pop(PAGES, None)
    return Settings(home, settings.values | new)


def _chosen_port(settings: Settings) -> int:
    port = settings.number("PORT", 0)
    if port > 65535 or not is_free(port):
        raise ServiceError(f"FOREWARN_PORT asks for port {port}, which is not free. Choose another, or unset it.")
    return port


def _addresses(service: str, port: int, stored: dict[str, str]) -> dict[str, str]:
    if service == "neo4j":
        return {
            "FOREWARN_NEO4J_URI": f"bolt://{LOOPBACK}:{port}",
            "FOREWARN_NEO4J_USER": "neo4j",
            "FOREWARN_NEO4J_PASSWORD": stored.get("FOREWARN_NEO4J_PASSWORD") or secrets.token_hex(24),
        }
    if service == "redis":
        password = urlsplit(stored.get("FOREWARN_REDIS_URL", "")).password or secrets.token_hex(24)
        return {"FOREWARN_REDIS_URL": f"redis://:{password}@{LOOPBACK}:{port}/0"}
    keys = [ADDRESSES["web"]] if _is_public(stored.get(PAGES)) else [ADDRESSES["web"], PAGES]
    return dict.fromkeys(keys, f"http://{LOOPBACK}:{port}")
