"""Alembic's entry point. The store passes in the connection, inside its own transaction."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table="microwaveprop_version"
)
context.run_migrations()
