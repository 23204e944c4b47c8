// Constraints and indexes of the facts, the scores and the runs.
CREATE CONSTRAINT store_id IF NOT EXISTS FOR (n:Store) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT lease_id IF NOT EXISTS FOR (n:Lease) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT progress_place IF NOT EXISTS FOR (n:Progress) REQUIRE (n.job, n.bucket) IS UNIQUE;
CREATE CONSTRAINT model_version IF NOT EXISTS FOR (n:ModelVersion) REQUIRE n.version IS UNIQUE;
CREATE CONSTRAINT suspect_id IF NOT EXISTS FOR (n:Suspect) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT channel_name IF NOT EXISTS FOR (n:Channel) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT cell_id IF NOT EXISTS FOR (n:Cell) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT run_id IF NOT EXISTS FOR (n:Run) REQUIRE n.id IS UNIQUE;
CREATE INDEX step_run IF NOT EXISTS FOR (n:Step) ON (n.run);
CREATE INDEX suspect_bucket IF NOT EXISTS FOR (n:Suspect) ON (n.bucket);
CREATE INDEX spell_bucket IF NOT EXISTS FOR (n:Spell) ON (n.bucket);
CREATE INDEX spell_opened IF NOT EXISTS FOR (n:Spell) ON (n.opened);
CREATE INDEX spell_closed IF NOT EXISTS FOR (n:Spell) ON (n.closed);
// The slice comes first, so that new entries land together however long the history.
CREATE INDEX contact_place IF NOT EXISTS FOR (n:Contact) ON (n.slice, n.bucket);
CREATE INDEX activity_place IF NOT EXISTS FOR (n:Activity) ON (n.slice, n.bucket);
CREATE INDEX judgement_place IF NOT EXISTS FOR (n:Judgement) ON (n.slice, n.bucket);
CREATE INDEX assessment_place IF NOT EXISTS FOR (n:Assessment) ON (n.slice, n.suspect);
CREATE INDEX lead_slice IF NOT EXISTS FOR (n:Lead) ON (n.slice);
CREATE INDEX cell_assessment_slice IF NOT EXISTS FOR (n:CellAssessment) ON (n.slice);
CREATE INDEX cell_assessment_cell IF NOT EXISTS FOR (n:CellAssessment) ON (n.cell);
CREATE INDEX tie_due IF NOT EXISTS FOR ()-[r:TIE]-() ON (r.bucket, r.due);
CREATE INDEX declared_tie_from IF NOT EXISTS FOR ()-[r:DECLARED_TIE]-() ON (r.from);
