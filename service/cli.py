"""The `taktline` command. Each subcommand imports what it needs, so that none pays for the others."""

import logging
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import click

from service import logs
from service.settings import Settings, SetupError, unknown_variables, variable

_host = click.option("--host", default="127.0.0.1", show_default=True, help="Any but loopback needs TAKTLINE_API_KEYS.")
_port = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free one."
)
_data_dir = click.option(
    "--data-dir", type=click.Path(file_okay=False, path_type=Path), help="[default: taktline-data]"
)
_workers = click.option(
    "--workers",
    type=click.IntRange(1, 256),
    help="Long searches at once; one more process is kept for short jobs.  [default: the cores less one, from 1 to 8]",
)


class _Commands(click.Group):
    """`solve` takes its options from the file readers, so even declaring it is left until it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted([*self.commands, "solve"])

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name != "solve":
            return super().get_command(ctx, cmd_name)
        from service.solving.command import solve

        return solve


@click.group(cls=_Commands)
@click.version_option(package_name="taktline")
def main() -> None:
    """Balance assembly lines. Settings are environment variables that begin with TAKTLINE_."""


@main.command()
@_host
@_port
@_data_dir
@_workers
def serve(host: str, port: int, data_dir: Path | None, workers: int | None) -> None:
    """Run the whole service on this machine."""
    from service.launch.serve import Interrupted, running

    with _setting_up() as settings, suppress(Interrupted):
        settings = replace(settings, data_dir=data_dir or settings.data_dir)
        with running(settings, host, port, workers) as service:
            click.echo(f"Taktline is ready at {service.url} (the API's pages: {service.url}/docs). Ctrl-C stops it.")
            service.keep_up()


@main.command()
@_host
@_port
def api(host: str, port: int) -> None:
    """Run the HTTP API alone."""
    from service.launch import checks, server
    from service.launch.listener import listen

    with _setting_up() as settings, listen(settings, host, port) as listener:
        checks.check_keys(settings)
        checks.check_servers(settings)
        descriptor = listener.detach()
    server.run(settings, descriptor)


@main.command()
@_workers
def worker(workers: int | None) -> None:
    """Run a worker alone."""
    from service.launch import checks
    from service.launch.parts import worker_command

    with _setting_up() as settings:
        checks.check_heartbeat_file(settings)
        checks.check_servers(settings)
    command = worker_command(workers)
    os.execv(command[0], command)


@main.command()
def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    from service.launch.parts import make_data_dir
    from service.store import schema
    from service.store.database import Database

    with _setting_up() as settings, closing(Database(settings.database)) as database:
        if not settings.database_url:
            make_data_dir(settings.data_dir)
        schema.upgrade(database)
    click.echo("The database is up to date.")


@main.command()
@click.option(
    "--older-than",
    type=click.IntRange(0, 36_500),
    metavar="DAYS",
    help="Since a job ended.  [default: TAKTLINE_RETENTION_DAYS]",
)
@_data_dir
@click.option("--dry-run", is_flag=True, help="Only count what would be deleted.")
def prune(older_than: int | None, data_dir: Path | None, dry_run: bool) -> None:
    """Delete old jobs, and the products that came inside them.

    Standards stay, and so do the baselines of unfinished jobs and the products that were stored by themselves.
    """
    from service.launch.checks import open_database
    from service.store import pruning, schema
    from service.store.tables import now

    with _setting_up() as settings:
        if older_than is None and not settings.retention_days:
            raise click.UsageError(f"Give --older-than DAYS, or set {variable('retention_days')}.")
        before = now() - timedelta(days=settings.retention_days if older_than is None else older_than)
        with closing(open_database(replace(settings, data_dir=data_dir or settings.data_dir))) as database:
            schema.require_current(database)
            pruned = (pruning.count if dry_run else pruning.prune)(database, before)
    jobs, products = (
        f"{count:,} {noun}{'s' * (count != 1)}" for count, noun in zip(pruned, ("job", "product"), strict=True)
    )
    click.echo(
        f"{'Would delete' if dry_run else 'Deleted'} {jobs} and {products} from before {before:%Y-%m-%d %H:%M} UTC."
    )


@main.command()
def demo() -> None:
    """Compare two layouts for a made-up example, through a throw-away service."""
    from service.launch.demo import run_demo
    from service.launch.serve import Interrupted

    logs.configure("WARNING")
    try:
        run_demo(click.echo)
    except SetupError as error:
        raise click.ClickException(str(error)) from None
    except Interrupted:
        raise click.Abort from None


@contextmanager
def _setting_up() -> Iterator[Settings]:
    """What the user can put right ends in a message, not a traceback."""
    from sqlalchemy.exc import DBAPIError

    from service.store.database import cause

    try:
        settings = Settings.from_environment()
        logs.configure(settings.log_level)
        for name in unknown_variables():
            logging.getLogger(__name__).warning("%s is no setting, and is ignored.", name)
        yield settings
    except SetupError as error:
        raise click.ClickException(str(error)) from None
    except DBAPIError as error:
        raise click.ClickException(f"Cannot use the database ({variable('database_url')}): {cause(error)}") from None
