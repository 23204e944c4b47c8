// The mark of the home in which the installation keeps its files.
OPTIONAL MATCH (store:Store)
RETURN store.home AS mark
