"""The connection to PostgreSQL, and the two kinds of transaction."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, Any, Self, cast

import psycopg
import sqlalchemy as sa

from microwaveprop.base.errors import InputError, StoreError, clause
from microwaveprop.base.geo.grid import Grid
from microwaveprop.inputs.settings import PREFIX, Settings

if TYPE_CHECKING:
    from microwaveprop.store.embedded import EmbeddedServer
    from microwaveprop.store.layer_cache import LayerCache

# The newest migration. Knowing it here spares every command the loading of Alembic.
SCHEMA_REVISION = "0014"
_TURNS, _NAMED_LOCKS = 0x6D7770, 0x6D7771  # two families of advisory locks
_CONNECT_TIMEOUT_S, _TRUSTED_S = 5, 0.1


class Transaction(sa.Connection):
    """A connection, with the cache of layers that its reads may use, and the grids to be filled."""

    def __init__(
        self, engine: sa.Engine, cache: "LayerCache | None", planned: tuple[Grid, ...]
    ) -> None:
        super().__init__(engine)
        self.cache, self.planned = cache, planned


class Turn(IntEnum):
    """Kinds of work that only one transaction may do at a time."""

    MIGRATE, PUBLISH, IMPORT, PUBLISH_BLOCKS, SIGNALS = 0, 1, 2, 3, 4


def take_turn(tx: Transaction, turn: Turn) -> None:
    """Others that ask for the same turn wait until this transaction ends."""
    tx.execute(sa.select(sa.func.pg_advisory_xact_lock(_TURNS, turn.value)))


def binary_cursor(tx: Transaction) -> psycopg.Cursor[Any]:
    """A cursor in the same transaction that sends bytes as they are; text would double them."""
    return cast(psycopg.Connection[Any], tx.connection.driver_connection).cursor(binary=True)


class Database:
    """Opens the database of the settings, starting and migrating it as needed."""

    def __init__(self, settings: Settings) -> None:
        self.cache: LayerCache | None = None  # only a long-lived process gains from one
        self.planned = settings.planned_grids
        self._embedded: EmbeddedServer | None = None
        if settings.database_url:
            self.url = _parse_url(settings.database_url.get_secret_value())
        else:
            from microwaveprop.store import embedded

            self._embedded = embedded.EmbeddedServer(settings)
            self.url = _parse_url(self._embedded.url)
        self.engine = sa.create_engine(
            self.url.set(drivername="postgresql+psycopg"),
            pool_size=8,
            pool_use_lifo=True,
            max_overflow=32,
            connect_args={"connect_timeout": _CONNECT_TIMEOUT_S},
        )
        sa.event.listen(self.engine, "connect", _use_utc)
        sa.event.listen(self.engine, "checkin", _note_rest)
        sa.event.listen(self.engine, "checkout", self._ping_if_rested)
        self._migrate()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.engine.dispose()

    def release(self) -> None:
        """Stop the embedded server if no one else uses it, as otherwise happens at exit."""
        self.close()
        if self._embedded:
            self._embedded.release()

    def describe_server(self) -> str:
        """Its version and, for the embedded one, where its programs come from."""
        if self._embedded:
            return self._embedded.describe()
        with self.reading() as tx:
            version = str(tx.scalar(sa.text("SHOW server_version"))).split()[0]
        return f"PostgreSQL {version} at {PREFIX}DATABASE_URL"

    @contextmanager
    def exclusive(self, name: str) -> Iterator[bool]:
        """Try to lock a name, and yield whether that worked. The lock ends if the process dies."""
        key = (_NAMED_LOCKS, sa.func.hashtext(name))
        with self.connection() as connection:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            held = bool(connection.scalar(sa.select(sa.func.pg_try_advisory_lock(*key))))
            try:
                yield held
            finally:
                if held:
                    connection.execute(sa.select(sa.func.pg_advisory_unlock(*key)))

    def vacuum(self, tables: str = "grid_layers, grid_blocks") -> None:
        """Make the room of replaced hours usable again, sooner than autovacuum would."""
        with self.connection() as connection:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            connection.execute(sa.text(f"VACUUM (TRUNCATE false, SKIP_LOCKED) {tables}"))

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """One snapshot, so that an hour replaced meanwhile is still read whole."""
        with self.connection() as connection:
            connection.execution_options(isolation_level="REPEATABLE READ")
            with connection.begin():  # a rollback would make psycopg forget its prepared queries
                yield connection

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        with self.connection() as connection, connection.begin():
            yield connection

    @contextmanager
    def connection(self) -> Iterator[Transaction]:
        try:
            connection = self._connect()
            with connection:
                yield connection
        except (sa.exc.OperationalError, sa.exc.InternalError, psycopg.OperationalError) as error:
            raise self._failure("The database failed", error) from None

    def _connect(self) -> Transaction:
        try:
            return Transaction(self.engine, self.cache, self.planned)
        except sa.exc.OperationalError as error:
            if self._embedded is None:
                where = self.url.set(query={})  # the query may hold a password too
                raise self._failure(f"Cannot connect to {where}", error) from None
        self._embedded.revive()
        return Transaction(self.engine, self.cache, self.planned)

    def _ping_if_rested(self, connection: Any, record: Any, _: object) -> None:
        """Check an idle connection, since the server may have restarted. Skip one just used."""
        now = time.monotonic()
        if now - record.info.get("rests_since", now) > _TRUSTED_S:
            try:
                self.engine.dialect.do_ping(connection)
            except psycopg.Error:
                raise sa.exc.InvalidatePoolError from None

    @staticmethod
    def _failure(what: str, error: Exception) -> StoreError:
        cause = str(getattr(error, "orig", error)).partition("\n")[0].rpartition("failed: ")[2]
        return StoreError(f"{what}: {clause(cause)}.")

    def _migrate(self) -> None:
        try:
            with self.writing() as tx:
                if _revision(tx) == SCHEMA_REVISION:
                    return
                take_turn(tx, Turn.MIGRATE)
                if (_revision(tx) or "") > SCHEMA_REVISION:
                    raise StoreError("This database belongs to a newer microwaveprop; upgrade it.")
                upgrade(tx)
        except sa.exc.ProgrammingError as error:
            raise self._failure("Cannot create the tables", error) from None


def upgrade(tx: Transaction, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": tx})
    config.set_main_option("script_location", "microwaveprop.migrations:.")
    command.upgrade(config, revision)


def _revision(tx: Transaction) -> str | None:
    if tx.scalar(sa.text("SELECT to_regclass('microwaveprop_version')")) is None:
        return None
    return str(tx.scalar(sa.text("SELECT version_num FROM microwaveprop_version")) or "")


def _parse_url(text: str) -> sa.URL:
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(f"{PREFIX}DATABASE_URL must look like postgresql://user@host/database.")
    return url.set(drivername="postgresql")


def _note_rest(_: object, record: Any) -> None:
    record.info["rests_since"] = time.monotonic()


def _use_utc(connection: Any, _: object) -> None:
    connection.execute("SET TIME ZONE 'UTC'")
    connection.commit()
