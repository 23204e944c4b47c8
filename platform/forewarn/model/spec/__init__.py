"""The model file: its keys, a module for each group of tables, and its parser."""

from forewarn.model.spec.model import Model
from forewarn.model.spec.parse import parse_model

__all__ = ["Model", "parse_model"]
