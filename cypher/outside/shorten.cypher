// Lets what was kept for longer expire $seconds after its import.
MATCH (import:Import) WHERE import.kept_until > import.at + duration({seconds: $seconds})
WITH import, import.kept_until AS was
SET import.kept_until = import.at + duration({seconds: $seconds})
WITH import, was
MATCH (contact:OutsideContact {expires: was})
SET contact.expires = import.kept_until
