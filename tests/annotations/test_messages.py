"""Numbers in warnings and errors are written out, never with an exponent."""

import pytest

from msa_gui.annotations.model import Segment
from msa_gui.annotations.plausibility import length_warning
from msa_gui.annotations.words import plural
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations, read_beats


def test_warnings_about_a_files_length():
    crowded = (*(Segment(2 * n, 2 * n + 2, "A") for n in range(4000)), Segment(8000, 86000, "B"))
    assert "start within 8000 s." in length_warning("a.txt", crowded, 86000)
    assert "covers only the first 0.000012 s," in length_warning("a.txt", (Segment(0, 1.23e-5, "A"),), 90)


def test_a_large_count():
    assert plural(1_234_567, "beat") == "1234567 beats"


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_annotations, "0\t1234567\tA", "the time 1234567 is not a number of seconds"),
        (read_annotations, "0\t1e300\tA", "the time is not a number of seconds within 24 hours."),
        (read_annotations, "-2345678\t5\tA", "the time -2345678 is negative."),
        (read_annotations, "start,end,label\n5,0.00002,A", "ends at 0.00002 s, before it starts at 5 s."),
        (read_annotations, "0\t5000\tA\n679\t6000\tB", "overlaps the one at line 1 by 4321 s."),
        (read_annotations, "0\t1000\tA\n0.3\t6000\tB", "overlaps the one at line 1 by 1000 s."),
        (read_beats, "0.00002\n0.00004\n0.00006", "about 0.00002 s apart"),
    ],
)
def test_errors_in_a_file(read, text, message, tmp_path):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(AnnotationError) as caught:
        read(tmp_path / "a.txt")
    assert message in str(caught.value)
