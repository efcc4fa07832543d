"""The names by which a rate applies to classes that it does not list."""

import re

from filings.names import folded

ALL_CLASSES = "all"
OTHER_CLASSES = "all other"  # where some classes also have lines of their own
_ALL = re.compile(r"all(customers|scs?|(service)?class(es|ifications))?")


def means_all(service_class: str) -> bool:
    return bool(_ALL.fullmatch(folded(service_class)))
