"""The JSON API, which describes itself at /api/v1/openapi.json."""

from flask import Flask
from flask_smorest import Api

from forewarn.web.api import deciding, handover, operations, reading, reports
from forewarn.web.guard import API_PREFIX

DESCRIPTION = (
    "Read Forewarn's scores, post observations and decide on alerts. A token acts with its owner's roles, and every "
    "call is recorded in the audit trail. A score is a model's estimate, never a finding about a person."
)


def install(app: Flask) -> None:
    app.config.update(API_TITLE="Forewarn", API_VERSION="1", OPENAPI_VERSION="3.1.0", OPENAPI_URL_PREFIX=API_PREFIX)
    api = Api(app, spec_kwargs={"info": {"description": DESCRIPTION}, "security": [{"token": []}]})
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    for module in (reading, deciding, handover, operations, reports):
        api.register_blueprint(module.blueprint, url_prefix=API_PREFIX)
