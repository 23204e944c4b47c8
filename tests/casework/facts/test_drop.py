import time
from dataclasses import replace

from forewarn.casework.access import Desk
from forewarn.casework.facts import drop, imports
from forewarn.intake.options import Options
from tests.casework.facts.support import SUSPECTS, ask, calls, contacts


def test_the_drop_folder_imports_what_it_can_and_sets_the_rest_aside(load, desk, settings, graph):
    imports.save_mapping(desk, "telco", Options("contacts", {"time": "3", "a": "1", "b": "2"}, {"channel": "texts"}))
    folder = drop.drop_folder(settings)
    (folder / "telco").mkdir()
    files = {
        "contacts-1.csv": calls("p1 p2 2"),
        "telco/week 2.txt": "p3 p4 2025-01-08",
        "contacts-2.csv": calls("p1 p3 3", "p1 stranger 3"),
        "suspects.csv": SUSPECTS + "p5,2025-01-06,W",
        "contacts-3.csv.part": calls("p1 p4 4"),
    }
    for name, text in files.items():
        (folder / name).write_text(text)

    def tick(settle):
        values = settings.values | {"FOREWARN_DROP_SETTLE_SECONDS": str(settle)}
        drop.import_dropped(Desk.system(replace(settings, values=values)))

    tick(settle=3600)
    assert not contacts(graph)
    time.sleep(1.1)
    tick(settle=1)
    assert contacts(graph) == [("p1", "p2", 2), ("p3", "p4", 1)]
    assert [path.name for path in folder.rglob("[!.]*.*")] == ["contacts-3.csv.part"]
    (reason,) = settings.home.glob("files/refused/*/contacts-2.csv.report.txt")
    assert "line 3 ('stranger')" in reason.read_text()
    assert reason.with_name("contacts-2.csv").read_text() == files["contacts-2.csv"]
    alerts = ask(graph, "MATCH (a:Alert {status: 'open'}) RETURN a.file, a.summary ORDER BY a.file")
    assert [file for file, _ in alerts] == ["contacts-2.csv", "suspects.csv"]
    assert "stranger" not in str(alerts)
