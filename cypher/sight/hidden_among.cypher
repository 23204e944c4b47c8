// Those of some ids whom the asker may not see.
RETURN [id IN $ids WHERE NOT VISIBLE(id)] AS ids
