import numpy as np
import pytest

from msa_gui.structure.fused.predictions import FormPredictions, name_changes


def test_names_change_most_at_the_line_between_them():
    assert name_changes(np.eye(2)[[0, 0, 0, 1, 1, 1]]).tolist() == [0, 0, 0.5, 1, 0.5, 0]


@pytest.mark.parametrize(("firm", "expected"), [(True, (0 + 0.5 + 1) / 3), (False, 0)])
def test_a_finer_and_a_coarser_segmentation_vote_on_types(firm, expected):
    """The finer one finds half of the first section to be like the second; the coarser one joins them."""
    found = object.__new__(FormPredictions)
    found._lines, found._firm = np.arange(13), firm
    found._starts = np.array([9, -9, -1, -9, 0, -9, -9, -9, 5, -9, -9, -9])
    types = np.array([0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2])

    def by_first_bar(cuts):
        return np.eye(7)[types[cuts[:-1]]], 1.0 * (types[cuts[:-1], None] == types[cuts[:-1]])

    found._probabilities = by_first_bar
    names, same = found.section_probabilities(np.array([0, 4, 8, 12]))
    assert names.argmax(axis=1).tolist() == [0, 1, 2]
    assert same == pytest.approx(np.array([[1, expected, 0], [expected, 1, 0], [0, 0, 1]]))
