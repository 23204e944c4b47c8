"""A chart as GraphML. Gephi takes `label` and `weight` as its own."""

from datetime import date

from forewarn.casework.charts.content import CAVEAT, LinkChart, xml_safe

_POSTERIOR = ("kind", "alpha", "beta", "mean", "low", "high", "p_active")


def write(chart: LinkChart) -> bytes:
    import networkx  # Slow to import, and seldom needed.

    graph: networkx.Graph[str] = networkx.Graph(**_values(slice=chart.slice, as_of=chart.as_of, caveat=CAVEAT))
    for one in chart.people:
        graph.add_node(
            xml_safe(one.person.id),
            **_values(
                label=one.label,
                name=one.person.name,
                identifiers="; ".join(one.identifiers) or None,
                threat=one.threat,
                review_overdue=one.person.review_overdue,
                listed_from=one.listed_from,
                listed_until=one.listed_until,
            ),
        )
    for link in chart.links:
        graph.add_edge(
            xml_safe(link.tie.a),
            xml_safe(link.tie.b),
            **_values(
                label=link.label,
                weight=link.tie.mean,
                **{name: getattr(link.tie, name) for name in _POSTERIOR},
                contacts=link.by_channel.total(),
                **{f"contacts_{channel}": count for channel, count in link.by_channel.items()},
                first_contact=link.first,
                last_contact=link.last,
            ),
        )
    return "\n".join(networkx.generate_graphml(graph, named_key_ids=True)).encode()


def _values(**values: object) -> dict[str, object]:
    """GraphML has neither a null nor a date."""
    texts = {name: value.isoformat() if isinstance(value, date) else value for name, value in values.items()}
    return {name: xml_safe(v) if isinstance(v, str) else v for name, v in texts.items() if v is not None}
