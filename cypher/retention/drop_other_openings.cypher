// Deletes a batch of the opening priors that do not belong to the store's horizon.
MATCH (store:Store)
MATCH ()-[tie:OPENING_TIE]->() WHERE tie.slice <> store.horizon
WITH tie LIMIT 20000
DELETE tie
RETURN count(*) AS deleted
