// Adds coverage records.
UNWIND range(0, size($stream) - 1) AS i
CREATE (:Coverage {
  stream: $stream[i], status: $status[i], suspect: $suspect[i], other: $other[i], imports: $imports[i],
  reason: $reason[i], from: datetime({epochMillis: $from[i]}),
  to: CASE WHEN $to[i] IS NOT NULL THEN datetime({epochMillis: $to[i]}) END
})
