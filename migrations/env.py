"""Alembic's entry point. `service.store.schema` hands it a connection that is already in a transaction."""

from alembic import context

from service.store.tables import metadata

given = context.config.attributes
context.configure(
    connection=given["connection"],
    version_table=given.get("version_table", "alembic_version"),
    target_metadata=metadata,
    render_as_batch=True,
)
context.run_migrations()
