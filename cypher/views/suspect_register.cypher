// A suspect's spells, latest first, with their identifiers and the cells that they are in.
MATCH (suspect:Suspect {id: $id}) WHERE VISIBLE($id)
RETURN COLLECT {
         MATCH (suspect)-[:ENROLLED]->(spell)
         RETURN spell {.authority, .profile, .name, review_by: toString(spell.review_by),
                       opened: spell.opened.epochMillis, closed: spell.closed.epochMillis}
         ORDER BY spell.opened DESC
       } AS spells,
       COLLECT {
         MATCH (suspect)-[:USES]->(held:Identifier)
         RETURN held {.identifier, since: held.from.epochMillis, until: held.to.epochMillis} ORDER BY held.identifier
       } AS identifiers,
       COLLECT {
         MATCH (suspect)-[:MEMBER_OF|NAMED_IN]->(cell:Cell) WHERE VISIBLE_CELL(cell.id)
         RETURN DISTINCT cell.id AS id ORDER BY id
       } AS cells,
       COLLECT { MATCH (suspect)-[:PART_OF]->(operation) RETURN operation.name ORDER BY operation.key } AS operations
