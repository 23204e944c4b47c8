"""The people and their ties as a file for another program: i2 Analyst's Notebook, or Gephi and its like."""
