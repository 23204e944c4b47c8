"""The only code that holds a Neo4j driver."""
