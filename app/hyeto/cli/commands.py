"""The commands and their flags."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from hyeto import __version__
from hyeto.cli import keys

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.add_typer(keys.app, name="keys")


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(__version__)
        raise typer.Exit


@app.callback()
def hyeto(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Design rainfall from rain-gauge records."""


@app.command()
def study(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A gauge's record.")],
    json: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save every result in this file.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Save a report in this HTML file.")
    ] = None,
    method: Annotated[str | None, typer.Option(help="The DDF method.")] = None,
    model: Annotated[str | None, typer.Option(help="The kind of model.")] = None,
    durations: Annotated[str | None, typer.Option(help="In minutes, such as 60,360,1440.")] = None,
    return_periods: Annotated[str | None, typer.Option(help="In years, such as 2,10,100.")] = None,
    frequency: Annotated[
        str | None,
        typer.Option(help="aep: a return period is 1/AEP. ari: it counts every storm, from 0.083."),
    ] = None,
    extend_below_step: Annotated[
        bool,
        typer.Option("--extend-below-step", help="Estimate depths from 5 minutes up to the step."),
    ] = False,
    fixed_interval_correction: Annotated[
        bool, typer.Option(help="Raise maxima of fixed steps to those of a sliding window.")
    ] = True,
    prior_shape: Annotated[
        float | None, typer.Option(help="The region's GEV shape, such as 0.2.")
    ] = None,
    min_observed_share: Annotated[
        float | None, typer.Option(help="The share of a year that must be observed; 0.9.")
    ] = None,
    keep_flagged: Annotated[
        bool, typer.Option("--keep-flagged", help="Use accumulated and impossible values too.")
    ] = False,
    seed: Annotated[int | None, typer.Option(help="Repeat an earlier study's numbers.")] = None,
    read: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="An import option, such as unit=in. Repeatable."),
    ] = None,
    server: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Run it on this service, with the key in HYETO_API_KEY."),
    ] = None,
) -> None:
    """Run a whole study on a file, and print its DDF table. It needs no server."""
    from hyeto.cli.outputs import check_outputs
    from hyeto.cli.quick_start import quick_imports, skip_descriptions
    from hyeto.cli.study_options import check_read_options, check_request

    given = {
        "method": method,
        "model_kind": model,
        "durations_minutes": durations and durations.split(","),
        "return_periods_years": return_periods and return_periods.split(","),
        "frequency": frequency,
        "extend_below_step": extend_below_step,
        "fixed_interval_correction": fixed_interval_correction,
        "prior_shape": prior_shape,
        "min_observed_share": min_observed_share,
        "keep_flagged": keep_flagged,
        "seed": seed,
    }
    options = {name: value for name, _, value in (option.partition("=") for option in read or [])}
    request = {name: value for name, value in given.items() if value is not None}
    check_outputs(file, [output for output in (json, report) if output])
    # The order lets a mistake be found after as few imports as can be.
    with quick_imports():
        from hyeto.core.values import Value

        skip_descriptions(Value)
        check_read_options(options)
        check_request(request)
        from hyeto.jobs.schemas import JobDetail

        skip_descriptions(JobDetail)
        if server:
            from hyeto.cli.remote_study import study_on_server

            run = partial(study_on_server, server, os.environ.get("HYETO_API_KEY"))
        else:
            from hyeto.cli.study import study_file

            run = partial(study_file)
    run(file, options, request, json, report)


@app.command()
def serve(
    host: Annotated[str | None, typer.Option(help="By default 127.0.0.1, or HYETO_HOST.")] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default 8000, or HYETO_PORT.")
    ] = None,
    processes: Annotated[
        int | None,
        typer.Option(min=1, help="How many answer requests. By default 1, or HYETO_API_PROCESSES."),
    ] = None,
    example: Annotated[
        bool, typer.Option("--example", help="First load a synthetic gauge and print its table.")
    ] = False,
) -> None:
    """Serve the API. Without HYETO_BROKER_URL it runs its own workers."""
    from hyeto.cli.server import run_server

    run_server(host, port, processes, example=example)


@app.command()
def worker(
    queues: Annotated[str, typer.Option(help="short, long, or both.")] = "short,long",
) -> None:
    """Run jobs from the broker, in HYETO_WORKERS processes."""
    from hyeto.cli.services import run_celery

    if not set(names := queues.split(",")) <= {"short", "long"}:
        raise typer.BadParameter("The queues are short and long.", param_hint="--queues")
    run_celery(names)


@app.command()
def beat() -> None:
    """Fire schedules, recover lost jobs, and send again those that the broker lacks."""
    from hyeto.cli.services import run_beat

    run_beat()


@app.command()
def migrate() -> None:
    """Bring the database's tables up to date. The other commands do so when they start."""
    from hyeto.cli.services import start

    start()
    typer.echo("The database is up to date.")


@app.command()
def copy(
    to: Annotated[str, typer.Argument(help="An empty database's URL, or a new data folder.")],
) -> None:
    """Copy everything to another database: to move to Postgres, or as a backup."""
    from hyeto.cli.services import copy_to

    for table, rows in copy_to(to).items():
        typer.echo(f"{rows:>12,} {table}")


@app.command()
def healthcheck() -> None:
    """Exit with 0 if the process that has these settings is alive; for containers."""
    from hyeto.cli.health import check_health

    check_health()
