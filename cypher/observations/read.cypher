// Observations, counted or withdrawn, that were just found. A withdrawn one has a reason.
UNWIND $elements AS element
MATCH (o) WHERE elementId(o) = element
RETURN collect(elementId(o)) AS element, collect([o.number]) AS number, collect([o.import]) AS import,
       collect(coalesce(o.also, [])) AS also, collect(o.at.epochMillis) AS time,
       collect(coalesce(o.kind, CASE WHEN o:Contact THEN 'contacts' WHEN o:Activity THEN 'activities'
                                     ELSE 'judgements' END)) AS kind,
       collect(coalesce(o.suspect, head([(sender)-[:SENT]->(o) | sender.id]))) AS suspect,
       collect([coalesce(o.recipient, head([(o)-[:TO]->(recipient) | recipient.id]))]) AS recipient,
       collect(coalesce(o.channel, o.observable, o.task, o.stream)) AS stream,
       collect(coalesce(o.amount, o.ratio)) AS amount, collect([o.id]) AS id, collect([o.source]) AS source,
       collect([o.grade]) AS grade, collect([o.given]) AS given, collect([o.given_recipient]) AS given_recipient,
       collect([o.reason]) AS reason, collect([o.event]) AS event, collect([o.given_event]) AS given_event,
       collect([o.share]) AS share, collect([o.seen_by]) AS seen_by,
       collect(coalesce(o.source_imports, [])) AS source_imports
