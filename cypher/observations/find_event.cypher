// The contacts, counted or withdrawn, that are the pairs of one gathering or group message.
CALL () {
  MATCH (o:Contact {event: $event}) RETURN o
  UNION ALL
  MATCH (o:Withdrawn {event: $event, kind: 'contacts'}) RETURN o
}
WITH o WHERE o.at.epochMillis = $time AND coalesce(o.channel, o.stream) = $channel
RETURN collect(elementId(o)) AS elements
