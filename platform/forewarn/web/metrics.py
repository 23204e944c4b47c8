"""/metrics, for Prometheus. Its token opens nothing else."""

from hmac import compare_digest

from flask import Blueprint, Response, request
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest

from forewarn.casework.access import Desk
from forewarn.casework.running import monitoring
from forewarn.settings import Settings

blueprint = Blueprint("metrics", __name__)


@blueprint.get("/metrics")
def metrics() -> Response:
    settings = Settings.load()
    token, given = settings.get("METRICS_TOKEN"), request.headers.get("Authorization", "")
    if not token or not compare_digest(given.encode(), f"Bearer {token}".encode()):
        advice = "Send FOREWARN_METRICS_TOKEN as a bearer token.\n"
        return Response(advice, 401, {"WWW-Authenticate": "Bearer"}, mimetype="text/plain")
    registry = CollectorRegistry()
    for gauge in monitoring.gauges(Desk.system(settings)):
        Gauge(gauge.name, gauge.meaning, namespace="forewarn", registry=registry).set(gauge.value)
    return Response(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
