"""An analyst's words for what the model gives: one way to say each kind of thing, for every page."""

from flask import Flask

from forewarn.casework.views.cell_names import cell_name
from forewarn.model.explain.chance import SURE_MEMBER
from forewarn.web.wording import alerts, chances, messages, periods, sentences, ties, trail, waiting


def install(app: Flask) -> None:
    filters = (
        *(
            chances.likelihood,
            chances.chance,
            chances.effect,
            chances.roughly,
            periods.periods,
            periods.begins,
            periods.span,
            periods.moment,
        ),
        *(sentences.said, sentences.saying, messages.prose, messages.dated, alerts.finding, ties.contact, ties.amount),
        *(alerts.undermining, cell_name, trail.deed, waiting.change_name),
    )
    for each in filters:
        app.add_template_filter(each)
    app.add_template_global(periods.unit)
    app.jinja_env.globals.update(YARDSTICK=chances.YARDSTICK, SURE_MEMBER=SURE_MEMBER)
