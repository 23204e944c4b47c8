// Changes whenever the list of suspects does: only an import or its undoing adds one, and the count shows a removal.
// Names nobody.
MATCH (store:Store)
OPTIONAL MATCH (latest:Import {id: store.imports})
RETURN [COUNT { (:Suspect) }, store.imports, latest.at.epochMillis, COUNT { (:Import {state: 'undone'}) },
        COUNT { (import:Import) WHERE import.state IN ['loading', 'undoing'] }] AS mark
