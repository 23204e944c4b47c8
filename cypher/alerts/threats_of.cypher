// The threats of the people in new alerts. Each of $people is a slice with its ids.
UNWIND $people AS people
UNWIND people.ids AS id
MATCH (assessment:Assessment {slice: people.slice, suspect: id}) USING INDEX assessment:Assessment(slice, suspect)
RETURN people.slice AS slice, id, assessment.threat AS threat
