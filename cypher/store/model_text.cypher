// One version of the model file.
MATCH (model:ModelVersion {version: $version})
RETURN model.text AS text
