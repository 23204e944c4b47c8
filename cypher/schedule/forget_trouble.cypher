// The duty has succeeded, or is no longer the schedule's.
MATCH (trouble:Trouble) WHERE trouble.duty IN $duties
DELETE trouble
