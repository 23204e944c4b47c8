// What the model must not see: unfinished imports, and restricted people.
RETURN COLLECT { MATCH (import:Import) WHERE import.state IN ['loading', 'undoing'] RETURN import.id } AS imports,
       COLLECT { MATCH (suspect:Restricted) RETURN suspect.id } AS people
