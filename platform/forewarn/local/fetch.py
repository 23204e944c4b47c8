"""Fetches Neo4j and the browser libraries once for each user, checked against the lock files."""

import hashlib
import os
import shutil
import subprocess
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import platformdirs
from filelock import FileLock
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from forewarn.errors import ServiceError

OFFLINE_ADVICE = "With no network, copy the cache from a machine that has run `forewarn fetch`."


@dataclass(frozen=True)
class Jar:
    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def file_name(self) -> str:
        return "-".join(filter(None, [self.artifact, self.version, self.classifier])) + ".jar"

    def matches(self, file: Path) -> bool:
        return file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == self.sha256


def cache_folder() -> Path:
    return Path(os.environ.get("FOREWARN_CACHE") or platformdirs.user_cache_path("forewarn")).absolute()


def locked(name: str) -> list[Jar]:
    """The jars of local/<name>.lock."""
    lines = files(__package__).joinpath(f"{name}.lock").read_text().splitlines()
    entries = [line.split() for line in lines if not line.startswith("#")]
    return [Jar(sha256, *coordinates.split(":")) for coordinates, sha256 in entries]


def neo4j_jars() -> list[Path]:
    """Neo4j's class path."""
    return fetch(locked("neo4j"), "Neo4j")


def browser_libraries() -> Path:
    """A folder that holds each browser library as <artifact>/<the files of its npm package>."""
    jars = locked("browser")
    digest = hashlib.sha256("".join(jar.sha256 for jar in jars).encode()).hexdigest()
    folder = cache_folder() / f"browser-{digest[:12]}"
    if not folder.exists():
        archives = fetch(jars, "the browser libraries")
        with _cache_lock(), TemporaryDirectory(dir=cache_folder()) as scratch:
            unpacked = Path(scratch, "unpacked")
            unpacked.mkdir()
            for jar, archive in zip(jars, archives, strict=True):
                with zipfile.ZipFile(archive) as opened:
                    opened.extractall(scratch)
                package = Path(scratch, "META-INF/resources/webjars", jar.artifact, jar.version)
                package.rename(unpacked / jar.artifact)
            if not folder.exists():
                unpacked.rename(folder)
    return folder


def fetch(jars: Sequence[Jar], title: str) -> list[Path]:
    """The jars' files in the cache. Each is checked, and fetched if it is missing or damaged."""
    folder = cache_folder() / "jars"
    if missing := [jar for jar in jars if not jar.matches(folder / jar.file_name)]:
        folder.mkdir(parents=True, exist_ok=True)
        with _cache_lock():
            # Another home may have fetched them while this one waited.
            if missing := [jar for jar in missing if not jar.matches(folder / jar.file_name)]:
                _download(missing, folder, title)
    return [folder / jar.file_name for jar in jars]


def _cache_lock() -> FileLock:
    return FileLock(cache_folder() / "fetch.lock")


def _download(jars: Sequence[Jar], folder: Path, title: str) -> None:
    route = _with_maven if shutil.which("mvn") and not os.environ.get("FOREWARN_MAVEN_URL") else _with_jgo
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn())
    with TemporaryDirectory(dir=folder) as scratch, Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task(f"Fetching {title}", total=len(jars))
        route(jars, Path(scratch), lambda: bar.advance(task))
        for jar in jars:
            file = Path(scratch, jar.file_name)
            if not jar.matches(file):
                raise ServiceError(
                    f"{jar.file_name} does not have the SHA-256 sum that Forewarn expects, and was not kept. "
                    "Check your Maven mirror, remove the file from ~/.m2/repository, and try again."
                )
            file.replace(folder / jar.file_name)
        bar.update(task, completed=len(jars))


def _with_maven(jars: Sequence[Jar], into: Path, advance: Callable[[], None]) -> None:
    """Maven knows the site's mirror and proxy."""
    items = "".join(
        f"<artifactItem><groupId>{jar.group}</groupId><artifactId>{jar.artifact}</artifactId>"
        f"<version>{jar.version}</version><classifier>{jar.classifier}</classifier></artifactItem>"
        for jar in jars
    )
    (into / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion>"
        "<groupId>forewarn</groupId><artifactId>jars</artifactId><version>1</version>"
        "<build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId><configuration>"
        f"<outputDirectory>.</outputDirectory><artifactItems>{items}</artifactItems>"
        "</configuration></plugin></plugins></build></project>"
    )
    command = ["mvn", "--batch-mode", "dependency:copy"]
    output = []
    with subprocess.Popen(command, cwd=into, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as mvn:
        for line in mvn.stdout or ():
            output.append(line.strip())
            if "Downloaded" in line and any(f"/{jar.file_name} " in line for jar in jars):
                advance()
    if mvn.returncode:
        cause = next((line for line in output if "ERROR" in line), " ".join(output[-3:]))
        raise ServiceError(f"Maven could not fetch the jars: {cause}\n{OFFLINE_ADVICE}")


def _with_jgo(jars: Sequence[Jar], into: Path, advance: Callable[[], None]) -> None:
    from jgo.maven import MavenContext

    mirror = os.environ.get("FOREWARN_MAVEN_URL", "").rstrip("/")
    maven = MavenContext(repo_cache=into / "maven", remote_repos={"mirror": mirror} if mirror else None, timeout=60)
    for jar in jars:
        component = maven.project(jar.group, jar.artifact).at_version(jar.version)
        try:
            component.artifact(jar.classifier, "jar").resolve().replace(into / jar.file_name)
        except (OSError, RuntimeError, ValueError) as error:
            raise ServiceError(f"Could not fetch {jar.file_name}: {error}\n{OFFLINE_ADVICE}") from error
        advance()
