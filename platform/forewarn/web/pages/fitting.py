"""Fitting and backtesting the model on the stored case. A worker does it, and the page follows its progress."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from forewarn.casework.access import Role
from forewarn.casework.modelling import fit_queue
from forewarn.model.forecasting import backtest
from forewarn.web.guard import desk, require
from forewarn.web.shell import done

blueprint = Blueprint("fitting", __name__, url_prefix="/model/fit")

FORECASTERS = {
    backtest.THIS: "The present model",
    backtest.PAPER: "The paper's settings",
    backtest.RUNNING: "Each tie's average so far",
    backtest.WEIGHTED: "Each tie's recent average",
}


@blueprint.get("")
def index() -> str:
    require(Role.SUPERVISOR)
    return render_template("model/fit.html")


@blueprint.get("/latest")
def latest() -> str:
    task = fit_queue.latest(desk())
    return render_template("model/fitted.html", title="Model", task=task, forecasters=FORECASTERS, this=backtest.THIS)


@blueprint.post("")
def start() -> ResponseReturnValue:
    fit_queue.start(desk(), refit="refit" in request.form)
    return done("", ".index")
