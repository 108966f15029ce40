"""What can go wrong with order lines, besides what their cells say."""

from vcsample_core.data.errors import DataError


class TableChanged(DataError):
    """The rows are no longer those that were counted. Opening them again mends it."""

    def __init__(self, *parts: str) -> None:
        usual = (
            "The rows have changed since they were counted. Open them again. A query or view "
            "must give the same rows each time that it runs."
        )
        super().__init__(*parts or [usual])


class DatabaseError(DataError):
    """The database cannot be reached, or refuses a query. The message holds no password."""


class CannotPushDown(Exception):
    """SQL might read these rows differently from a file. The message says what is in the way."""
