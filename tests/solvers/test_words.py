import pytest

from solvers.words import count, listed, percent, shortfall


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0, "0%"),
        (1e-9, "under 0.001%"),
        (0.00042, "0.042%"),
        (0.5, "50%"),
        (0.996, "99.6%"),
        (0.99999, "over 99.9%"),
        (1, "100%"),
    ],
)
def test_a_part_never_reads_as_all_or_nothing(share, text):
    assert percent(share) == text


@pytest.mark.parametrize(
    ("number", "exact", "text"),
    [
        (1, True, "1"),
        (56_877, True, "56,877"),
        (56_877, False, "≈ 56,900"),
        (9_996 * 10**20, True, "1.00 × 10²⁴"),
        (2**12_800, False, "≈ 1.53 × 10³⁸⁵³"),
    ],
    ids=range(5),
)
def test_counts_are_readable_at_any_size(number, exact, text):
    assert count(number, exact) == text


def test_a_shortfall_never_reads_as_zero():
    assert [shortfall(0.004), shortfall(3.01)] == ["less than 0.1 dB", "3.0 dB"]


def test_long_lists_are_cut_short():
    assert listed(["a"]) == "a"
    assert listed(["a", "b", "c"], "or") == "a, b or c"
    assert listed(list("abcdefghi")) == "a, b, c, d, e and 4 more"
