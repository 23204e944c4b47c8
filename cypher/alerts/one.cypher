// One alert, unless it names a restricted person.
MATCH (alert:Alert {id: $id}) WHERE NOT EXISTS { (suspect:Restricted) WHERE suspect.id IN alert.members }
RETURN properties(alert) AS alert
