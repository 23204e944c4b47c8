// Takes one shard's begun and ended ties.
MATCH (staged:Staged)
WITH staged, staged.begun AS begun, staged.ended AS ended LIMIT 1
DELETE staged
RETURN begun, ended
