// Every version of the model, newest first.
// Names nobody.
MATCH (model:ModelVersion)
RETURN model.version AS version, model.at.epochMillis AS at, model.by AS by
ORDER BY version DESC
