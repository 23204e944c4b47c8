"""What a table means: which column is what, whose records they are, in which zone and unit, and who called whom."""
