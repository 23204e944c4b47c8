"""What gunicorn serves: the pages, with a log line for each request."""

import logging
import time

from flask import Response, g, request

from forewarn import logs
from forewarn.web import create_app

QUIET_ROUTES = ("/healthz", "/metrics")

logs.configure()
app = create_app()


def _start_clock() -> None:
    g.began = time.monotonic()


# First in line, since a later hook may answer the request by itself.
app.before_request_funcs.setdefault(None, []).insert(0, _start_clock)


@app.after_request
def _log_request(response: Response) -> Response:
    # The route's pattern, never the path or the query, which hold ids and names.
    route = request.url_rule.rule if request.url_rule else None
    if route not in QUIET_ROUTES:
        seconds = round(time.monotonic() - g.began, 3)
        fields = {
            "method": request.method,
            "route": route,
            "status": response.status_code,
            "seconds": seconds,
        }
        logging.getLogger(__name__).info("Request.", extra={"fields": fields})
    return response
