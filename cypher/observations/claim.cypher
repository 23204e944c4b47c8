// Records which imports brought observations that were just read.
UNWIND range(0, size($element) - 1) AS i
MATCH (o) WHERE elementId(o) = $element[i]
SET o.import = $import[i], o.also = $also[i]
