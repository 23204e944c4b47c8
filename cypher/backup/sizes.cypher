// How much there is to write, from the database's own counts.
// Names nobody.
RETURN COUNT { () } AS nodes, COUNT { ()-[]->() } AS relationships
