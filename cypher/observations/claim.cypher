// Records which imports brought observations that were just read, and their sources.
UNWIND range(0, size($element) - 1) AS i
MATCH (o) WHERE elementId(o) = $element[i]
SET o.import = $import[i], o.also = $also[i], o.source = $source[i], o.source_imports = $source_imports[i]
