// Those of some ids that are the ids of cells which the asker may not see.
RETURN [id IN $ids WHERE NOT VISIBLE_CELL(id)] AS ids
