from io import BytesIO

import pytest

from calculations.cases.terms import read_terms, write_terms
from filings.refusal import Refusal
from tests.calculations.invented import terms


@pytest.mark.parametrize("clauses", [(), (("rate", "3.c"), ("variance", "3.b"), ("actual", "2"))])
def test_clauses_read_back_as_they_were_written(clauses):
    cited = terms(clauses=clauses)
    assert read_terms(BytesIO(write_terms(cited)), "terms.toml") == cited


def test_a_misspelt_topic_is_refused_with_the_nearest_one():
    written = write_terms(terms()) + b'[clauses]\nvarience = "3.b"\n'
    with pytest.raises(Refusal, match=r"in \[clauses] is not a known key. Did you mean variance\?"):
        read_terms(BytesIO(written), "terms.toml")
