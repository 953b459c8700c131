"""What could be misread, lost or half written in silence."""

import pytest

import unitrop


def test_a_comparison_of_patterns_says_that_it_is_about_lengths():
    with pytest.warns(unitrop.ReadWarning, match="not about its language"):
        assert unitrop.from_regex("ab").compare(unitrop.from_regex("cd"))
