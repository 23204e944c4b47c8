// Notes on an import under what authority and until when it keeps outside contacts, and the range of their numbers.
MATCH (import:Import {id: $id}) WHERE $expires IS NOT NULL
SET import.authority = $authority, import.kept_until = datetime({epochMillis: $expires}), import.kept_numbers = $numbers
