// Some of a suspect's reports of activities by number, with the other reports of their events.
MATCH (suspect:Suspect {id: $suspect})-[:DID]->(named:Activity) WHERE named.number IN $numbers AND VISIBLE(suspect.id)
OPTIONAL MATCH (other:Activity {suspect: named.suspect, event: named.event}) WHERE other.observable = named.observable
UNWIND [named, other] AS report
RETURN collect(DISTINCT elementId(report)) AS elements
