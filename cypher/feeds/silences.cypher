// The silences that reach slice $since, but for those that someone has since recorded as an outage, or denied.
// Names nobody.
MATCH (silence:Silence) WHERE silence.last >= $since
  AND NOT EXISTS {
    MATCH (record:Coverage {stream: silence.stream}) WHERE record.suspect IS NULL
    WITH record, record.from.epochMillis AS begins, coalesce(record.to.epochMillis, silence.ends) AS ends
    WHERE (record.status = 'quiet' AND begins < silence.ends AND ends > silence.begins)
       OR (record.status = 'outage' AND begins <= silence.begins AND ends >= silence.ends)
  }
  AND NOT EXISTS {
    MATCH (alert:Alert {status: 'dismissed', kind: 'feed', subject: silence.stream})
    WHERE silence.begins < alert.ends <= silence.ends
  }
RETURN silence {.stream, .first, .last, .usual, .evident} AS silence ORDER BY silence.last DESC, silence.stream
