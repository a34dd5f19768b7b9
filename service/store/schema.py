"""Bringing a database to the declared schema, with Alembic."""

import logging
from importlib.resources import files

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory

from service.settings import SetupError
from service.store.database import Database, narrow_encoding
from service.store.tables import job_documents, metadata, revisions

_MIGRATION_LOCK = 0x7A4B_0001
_USUAL_VERSION_TABLE, _OWN_VERSION_TABLE = "alembic_version", "taktline_version"

log = logging.getLogger(__name__)


def upgrade(database: Database) -> None:
    """All migrations in one transaction. Safe to run from several places at once."""
    with database.write() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        _warn_of_encoding(connection)
        if not _is_current(connection):
            config = _config()
            config.attributes.update(connection=connection, version_table=_version_table(connection))
            command.upgrade(config, "head")


def require_current(database: Database) -> None:
    with database.read() as connection:
        _warn_of_encoding(connection)
        if not _is_current(connection):
            raise SetupError("The database's tables are missing or out of date. Run `taktline migrate` first.")


def _warn_of_encoding(connection: sa.Connection) -> None:
    if encoding := narrow_encoding(connection):
        log.warning("The database's encoding is %s, so names in other scripts are refused. Use UTF8.", encoding)


def _is_current(connection: sa.Connection) -> bool:
    scripts = ScriptDirectory.from_config(_config())
    context = MigrationContext.configure(connection, opts={"version_table": _version_table(connection)})
    found = context.get_current_revision()
    if found and found not in {script.revision for script in scripts.walk_revisions()}:
        raise SetupError("A newer version of Taktline has migrated this database. Upgrade, or restore a backup.")
    if not found and (taken := sorted(_tables(connection) & metadata.tables.keys())):
        raise SetupError(
            f"This database has tables that Taktline did not make, under names that it needs: {', '.join(taken)}. "
            "Give Taktline a database of its own."
        )
    return found == scripts.get_current_head()


def _version_table(connection: sa.Connection) -> str:
    """Alembic's usual one, unless another application had that first."""
    tables = _tables(connection)
    is_foreign = _USUAL_VERSION_TABLE in tables and not {revisions.name, job_documents.name} <= tables
    return _OWN_VERSION_TABLE if is_foreign or _OWN_VERSION_TABLE in tables else _USUAL_VERSION_TABLE


def _tables(connection: sa.Connection) -> set[str]:
    return set(sa.inspect(connection).get_table_names())


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config
