"""The product's own source, for the tests that check its shape."""

import ast
from functools import cache

from tests.services import CHECKOUT


@cache
def modules():
    """Each module's syntax tree, by its path in the checkout."""
    files = sorted(file for folder in ("platform", "workers") for file in (CHECKOUT / folder).rglob("*.py"))
    return {file.relative_to(CHECKOUT): ast.parse(file.read_text(encoding="utf-8")) for file in files}
