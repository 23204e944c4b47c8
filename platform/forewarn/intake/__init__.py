"""Files in, checked records out.

`read` makes a table of text from a file, `interpret` settles what its columns mean, `sheet` gives each field's text,
`parse` types the values, and `check` judges the rows. `case` does it all for a folder, and `draft` for a page.
"""

from forewarn.intake.case import read_case, read_model

__all__ = ["read_case", "read_model"]
