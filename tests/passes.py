"""Which tests each pass of `scripts/test` runs. Between them, the SQLite and PostgreSQL passes run all."""

import pytest

_DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}


def shared_between_databases(values):
    """For a long test's seeds or dates: the first is tried on SQLite, and the others on PostgreSQL."""
    marks = [pytest.mark.only_on("postgresql" if number else "sqlite") for number in range(len(values))]
    return [pytest.param(value, marks=mark) for value, mark in zip(values, marks, strict=True)]


def is_in(item, name):
    if name == "quick":
        return not (uses_the_database(item) or is_a_drill(item) or item.get_closest_marker("slow"))
    if mark := item.get_closest_marker("only_on"):
        return mark.args == (name,)
    if is_a_drill(item):  # which brings its own servers, and so need run only once
        is_on_postgresql = "large" in item.fixturenames or "postgresql" in item.name
        return is_on_postgresql == (name == "postgresql")
    return name == "sqlite" or uses_the_database(item)


def uses_the_database(item):
    return bool(_DATABASE_FIXTURES.intersection(item.fixturenames) or item.get_closest_marker("django_db"))


def is_a_drill(item):
    return item.path.parent.name == "drills"
