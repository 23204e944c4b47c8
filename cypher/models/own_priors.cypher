// The suspects' own priors, each once for a profile.
MATCH (spell:Spell) WHERE spell.prior IS NOT NULL
RETURN spell.profile AS profile, spell.prior AS prior, min(spell.suspect) AS suspect
