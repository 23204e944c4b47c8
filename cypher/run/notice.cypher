// Something that whoever asked for the run should be told.
MATCH (run:Run {holder: $holder})
SET run.notices = [notice IN coalesce(run.notices, []) WHERE notice <> $text] + $text
