"""A small model, and ways to write a case and to look at the graph."""

import csv
import io

MODEL = """
[time]
start = 2025-01-06
slice = "1w"
zone = "Europe/London"

[ties]
discount = 0.7
threshold = 1.0
kinds = { kinship = { alpha = 1.4, beta = 1.4 }, social = { alpha = 0.7, beta = 1.4 } }

[channels.calls]
efficiency = 0.8
summary = "sum"

[channels.texts]
efficiency = 0.8
summary = "count"

[observables]
site_visit = { mean = 0.05, deviation = 0.4 }
rented_vehicle = { mean = 0.05, deviation = 0.4 }

[tasks]
reconnoitre = { observables = { site_visit = 1 }, slope = 1.2, midpoint = 0.5, bound = 20, background = 0.03 }
transport = { observables = { rented_vehicle = 1 }, slope = 1.2, midpoint = 0.5, bound = 20, background = 0.03 }

[profiles.generic]
dangerous = ["Preparing"]
ideal_size = 3

[profiles.generic.states.Calm]
prior = 0.9
holding = { kind = "geometric", mean = 50 }
jumps = { Preparing = 1 }

[profiles.generic.states.Preparing]
prior = 0.1
holding = { kind = "geometric", mean = 10 }
jumps = { Calm = 1 }
tasks = { reconnoitre = 0.7, transport = 0.2 }
"""
SUSPECTS = "id,opened,authority\n" + "".join(f"p{n},2025-01-06,Warrant {n}\n" for n in range(1, 5))
UNTIL = "2025-02-03"  # the end of slice 4


def folder_of(folder, model=MODEL, **files):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "model.toml").write_text(model)
    for kind, text in files.items():
        (folder / f"{kind}.csv").write_text(text)
    return folder


def ask(graph, query, **parameters):
    with graph.session() as session:
        return [tuple(record) for record in session.run(query, parameters)]


def contacts(graph):
    query = "MATCH (a)-[:SENT]->(c:Contact)-[:TO]->(b) RETURN a.id, b.id, c.amount"
    return sorted(ask(graph, query))


def exports(cli):
    return {
        kind: list(csv.DictReader(io.StringIO(cli("export", kind, "--history", "--format", "csv").out)))
        for kind in ("ties", "suspects", "cells")
    }


def calls(*rows):
    """Each row is 'a b amount', or has a day of January 2025 too."""
    lines = [[*row.split(), "7"][:4] for row in rows]
    return "time,a,b,channel,amount\n" + "".join(f"2025-01-{day:0>2},{a},{b},calls,{n}\n" for a, b, n, day in lines)


def census(graph):
    """How many nodes and relationships of each sort there are, but for the journal."""
    nodes = ask(graph, "MATCH (n:!Import&!Named) RETURN labels(n), count(*)")
    return sorted(nodes + ask(graph, "MATCH ()-[r:!NAMES]->() RETURN [type(r)], count(*)"))
