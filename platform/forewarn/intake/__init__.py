"""Files in, checked records out.

`read` makes a table of text from a file, `sheet` matches its columns to fields, `parse` types the values, and
`check` judges the rows. `case` does it all for a folder.
"""

from forewarn.intake.case import read_case, read_model

__all__ = ["read_case", "read_model"]
