// A candidate's address leads to the cell that it was confirmed as.
CREATE INDEX cell_candidate IF NOT EXISTS FOR (n:Cell) ON (n.candidate);
