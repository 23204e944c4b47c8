"""The disk under a whole home fills up: a small file system in memory, which takes root to mount."""

import shutil
import subprocess
from contextlib import suppress

import pytest

from forewarn.local.services import down
from tests.operations.scene import BEFORE, Published, ended
from tests.operations.support import assert_same, exports
from tests.services import Cli, empty, start

pytestmark = [pytest.mark.drill, pytest.mark.lengthy]

MEGABYTES = 200


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("disk")
    mount = ["mount", "-t", "tmpfs", "-o", f"size={MEGABYTES}m", "tmpfs", folder]
    if refusal := subprocess.run(mount, capture_output=True, text=True).stderr:
        pytest.skip(f"Cannot mount a small file system: {refusal}")
    try:
        yield folder
    finally:
        down(folder / "home")
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture
def scene(disk, case, victim, request):
    (disk / "filler").unlink(missing_ok=True)
    empty(start(disk / "home"))
    return Published(Cli(disk / "home"), case, victim, request.config.getoption("--real-time"))


def fill(disk):
    with (disk / "filler").open("ab", buffering=0) as filler, suppress(OSError):
        for _ in range(MEGABYTES + 1):
            filler.write(bytes(2**20))
    assert shutil.disk_usage(disk).free == 0


def make_room(scene, disk):
    (disk / "filler").unlink()
    scene.cli("up")
    scene.let_time_pass()


def test_an_update_on_a_full_disk_names_the_cause_and_loses_nothing(undisturbed, scene, disk):
    with scene.updating() as (command, _):
        fill(disk)
    code, said = ended(command)
    assert code == 1
    assert "disk" in said
    make_room(scene, disk)
    assert scene.published() == BEFORE
    scene.update()
    assert_same(exports(scene.cli), undisturbed)


def test_an_import_on_a_full_disk_names_the_cause_and_counts_for_nothing(scene, disk, tmp_path):
    with scene.importing(tmp_path) as command:
        fill(disk)
    code, said = ended(command)
    assert code == 1
    assert "disk" in said
    make_room(scene, disk)
    scene.assert_import_can_be_repeated(tmp_path)
