"""Files in, checked records out.

formats opens a file as rows, table finds the header, sheet matches columns to fields, values types them, and
rules judges them. check drives the last two, and case does it all for a folder.
"""

from forewarn.intake.case import read_case, read_model

__all__ = ["read_case", "read_model"]
