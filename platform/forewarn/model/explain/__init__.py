"""Why a score is what it is and where it is heading, as tables and as sentences."""
