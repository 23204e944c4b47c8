"""A chart in the exchange format of i2 Analyst's Notebook."""

from collections.abc import Mapping

from forewarn.casework.charts.content import CAVEAT, ChartLink, LinkChart, xml_safe

_MOST_LAID_OUT = 300  # beyond which a layout by forces takes too long, and people are set in a grid


def write(chart: LinkChart) -> bytes:
    from anxwritter import ANXChart  # Slow to import, and seldom needed.

    drawing = ANXChart(
        {
            "summary": {"title": chart.title, "comments": f"{CAVEAT} Times are in {chart.zone}."},
            "extra_cfg": {"arrange": "fr" if len(chart.people) <= _MOST_LAID_OUT else "grid"},
        }
    )
    for one in chart.people:
        attributes = {
            "Suspect id": one.person.id,
            "Identifiers": "; ".join(one.identifiers) or None,
            "Threat": one.threat,
            "Listed from": one.listed_from.isoformat(),
            "Listed until": one.listed_until and one.listed_until.isoformat(),
            "Review overdue": one.person.review_overdue or None,
        }
        drawing.add_icon(
            id=xml_safe(one.person.id), type="Person", label=xml_safe(one.label), attributes=_filled(attributes)
        )
    for link in chart.links:
        attributes = {
            "Contacts": link.by_channel.total(),
            **{f"Contacts by {channel}": count for channel, count in link.by_channel.items()},
            "First contact": link.first and f"{link.first:%Y-%m-%d %H:%M}",
            "Last contact": link.last and f"{link.last:%Y-%m-%d %H:%M}",
            "Estimated rate": link.tie.mean,
            "Chance active": link.tie.p_active,
        }
        drawing.add_link(
            from_id=xml_safe(link.tie.a),
            to_id=xml_safe(link.tie.b),
            type=xml_safe("Contact" if link.tie.kind == "observed" else link.tie.kind.capitalize()),
            label=xml_safe(link.label),
            arrow=_arrow(link),
            date=link.last and f"{link.last:%Y-%m-%d}",
            time=link.last and f"{link.last:%H:%M:%S}",
            attributes=_filled(attributes),
        )
    return b"".join(drawing.iter_anx_bytes())


def _arrow(link: ChartLink) -> str | None:
    """Who has got in touch with whom."""
    forth, back = (link.by_sender[end] > 0 for end in (link.tie.a, link.tie.b))
    return "<->" if forth and back else "->" if forth else "<-" if back else None


def _filled(attributes: Mapping[str, object]) -> dict[str, object]:
    return {name: xml_safe(v) if isinstance(v, str) else v for name, v in attributes.items() if v is not None}
