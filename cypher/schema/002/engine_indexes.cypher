// Indexes for lookups that would otherwise read every assessment of a cell, every coverage record or every spell.
CREATE INDEX cell_assessment_place IF NOT EXISTS FOR (n:CellAssessment) ON (n.cell, n.slice);
CREATE INDEX coverage_stream IF NOT EXISTS FOR (n:Coverage) ON (n.stream);
CREATE INDEX coverage_suspect IF NOT EXISTS FOR (n:Coverage) ON (n.suspect);
CREATE INDEX coverage_other IF NOT EXISTS FOR (n:Coverage) ON (n.other);
CREATE INDEX spell_review_by IF NOT EXISTS FOR (n:Spell) ON (n.review_by);
