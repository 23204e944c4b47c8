// Restores a batch of relationships.
UNWIND $rows AS row
MATCH (start) WHERE id(start) = row.start
MATCH (end) WHERE id(end) = row.end
CREATE (start)-[link:$(row.type)]->(end)
SET link = row.plain
FOREACH (key IN keys(row.time) | SET link[key] = datetime(row.time[key]))
FOREACH (key IN keys(row.times) | SET link[key] = [one IN row.times[key] | datetime(one)])
FOREACH (key IN keys(row.date) | SET link[key] = date(row.date[key]))
