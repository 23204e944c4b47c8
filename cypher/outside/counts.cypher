// A suspect's contacts with people who are not on the list, from $begin to $end, as each import counted them.
MATCH (contact:Unlisted {suspect: $id})
WHERE VISIBLE($id) AND datetime({epochMillis: $begin}) <= contact.at < datetime({epochMillis: $end})
UNWIND [each IN contact.imports WHERE NOT each IN $imports] AS import
RETURN collect(contact.at.epochMillis) AS time, collect(contact.channel) AS stream, collect([contact.given]) AS given,
       collect(import) AS import, collect(contact.count) AS count
