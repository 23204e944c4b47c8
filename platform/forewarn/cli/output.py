"""Results go to standard output; progress and warnings to standard error."""

import click


def warn(text: str) -> None:
    click.echo(f"Warning: {text}", err=True)


def say_waiting(purpose: str) -> None:
    click.echo(f"Waiting for {purpose} to end ...", err=True)
