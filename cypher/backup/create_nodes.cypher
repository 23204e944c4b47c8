// Restores a batch of nodes, and pairs each old id with the new.
UNWIND $rows AS row
CREATE (node:$(row.labels))
SET node = row.plain
FOREACH (key IN keys(row.time) | SET node[key] = datetime(row.time[key]))
FOREACH (key IN keys(row.times) | SET node[key] = [one IN row.times[key] | datetime(one)])
FOREACH (key IN keys(row.date) | SET node[key] = date(row.date[key]))
RETURN collect(row.id) AS old, collect(id(node)) AS new
