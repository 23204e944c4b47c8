"""Tells from the server's own plan whether a query only reads the graph. The query's spelling plays no part."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from forewarn.errors import ForbiddenError

_NODE_READS = """
    AllNodesScan NodeByLabelScan UnionNodeByLabelsScan IntersectionNodeByLabelsScan SubtractionNodeByLabelsScan
    NodeByIdSeek NodeByElementIdSeek NodeIndexScan NodeIndexContainsScan NodeIndexEndsWithScan NodeIndexSeek
    NodeIndexSeekByRange NodeUniqueIndexSeek NodeUniqueIndexSeekByRange MultiNodeIndexSeek
    NodeCountFromCountStore RelationshipCountFromCountStore
"""
# Each of these comes as Directed... and Undirected...
_RELATIONSHIP_READS = """
    AllRelationshipsScan RelationshipTypeScan UnionRelationshipTypesScan RelationshipByIdSeek
    RelationshipByElementIdSeek RelationshipIndexScan RelationshipIndexContainsScan RelationshipIndexEndsWithScan
    RelationshipIndexSeek RelationshipIndexSeekByRange RelationshipUniqueIndexSeek
    RelationshipUniqueIndexSeekByRange
"""
_ROW_WORK = """
    Expand OptionalExpand VarLengthExpand Repeat BidirectionalRepeat NullifyMetadata ProjectEndpoints ShortestPath
    StatefulShortestPath TriadicSelection TriadicBuild TriadicFilter
    Apply SemiApply AntiSemiApply LetSemiApply LetAntiSemiApply SelectOrSemiApply SelectOrAntiSemiApply
    LetSelectOrSemiApply LetSelectOrAntiSemiApply ConditionalApply AntiConditionalApply RollUpApply Anti Optional
    CartesianProduct NodeHashJoin NodeLeftOuterHashJoin NodeRightOuterHashJoin ValueHashJoin AssertSameNode
    AssertSameRelationship Union OrderedUnion
    Argument ArgumentTracker EmptyRow EmptyResult Filter Projection CacheProperties Unwind Eager EagerAggregation
    OrderedAggregation Distinct OrderedDistinct Sort PartialSort Top PartialTop Skip Limit ExhaustiveLimit
    PreserveOrder ProduceResults
"""
READ_OPERATORS = frozenset(
    [*_NODE_READS.split(), *_ROW_WORK.split()]
    + [way + read for way in ("Directed", "Undirected") for read in _RELATIONSHIP_READS.split()]
)

# A subquery inside a CASE or a list comprehension has no operators of its own in the plan. The server prints
# it among the details instead, in one fixed spelling.
_INSIDE_EXPRESSIONS = {"ResolvedCall(": "ProcedureCall", "LOAD CSV": "LoadCSV"}


def require_read_only(query_type: str | None, plan: Mapping[str, Any] | None) -> None:
    others = sorted(set(_operators(plan)) - READ_OPERATORS) if plan else []
    if others or query_type != "r" or not plan:
        raise ForbiddenError(
            f"Refused: this query does more than read the graph ({', '.join(others) or 'a command'}). "
            "Writes, schema changes, LOAD CSV, procedures, and SHOW or other commands are not allowed."
        )


def _operators(plan: Mapping[str, Any]) -> Iterator[str]:
    yield re.split(r"[(@]", plan["operatorType"])[0]
    details = str(plan.get("args", {}).get("Details", ""))
    yield from (operator for sign, operator in _INSIDE_EXPRESSIONS.items() if sign in details)
    for child in plan.get("children", []):
        yield from _operators(child)
