"""The small table that the database tests share."""

import pytest
import sqlalchemy as sa

from tests.core.streaming.order_lines.stores import Stores, lines

BASKETS = [["bread", "milk"], ["jam", "milk", "tea"], ["tea"], ["bread", "milk"]] * 5
TABLE = lines([(key, item, 1) for key, basket in enumerate(BASKETS) for item in basket])
each_database = pytest.mark.parametrize("store", Stores.DATABASES)


def engine_of(url):
    return sa.create_engine(
        url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sa.NullPool
    )
