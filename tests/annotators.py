"""Several people's annotations of the demo song, as the jams package writes them and mir_eval scores them."""

from itertools import pairwise

import jams
import mir_eval
import numpy as np

# The edges in seconds and the labels of the sections, and then of the phrases.
ADA = ([0, 8, 24, 40, 56, 72, 88, 112], "IVCVCBC"), ([0, 8, 16, 24, 40, 48, 56, 72, 88, 112], "iabcabcdc")
BEN = ([0, 9, 24, 40, 56, 88, 112], "ABCBCC"), ([0, 9, 24, 32, 40, 56, 64, 88, 112], "pqrsqrtr")
CY = ([0, 24, 40.2, 56, 72, 104, 112], "XYXYZW"), ([0, 8, 24, 40.2, 56, 72, 88, 104, 112], "efgfghgk")
PEOPLE = {"Ada": ADA, "Ben": BEN, "Cy": CY}


def write_jams(path, people, duration=112, title=""):
    """`people` are pairs of a name and one or two levels."""
    jam = jams.JAMS(file_metadata={"duration": duration, "title": title})
    for name, levels in people:
        namespace = "multi_segment" if len(levels) > 1 else "segment_open"
        part = jams.Annotation(namespace, annotation_metadata={"annotator": {"name": name}})
        for level, (edges, labels) in enumerate(levels):
            for (start, end), label in zip(pairwise(edges), labels, strict=True):
                value = {"label": label, "level": level} if len(levels) > 1 else label
                part.append(time=start, duration=end - start, value=value)
        jam.annotations.append(part)
    jam.save(str(path))
    return path


def write_lab(path, level):
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        "".join(f"{a}\t{b}\t{x}\n" for (a, b), x in zip(pairwise(level[0]), level[1], strict=True))
    )
    return path


def intervals(level):
    return np.array(list(pairwise(level[0])), float), list(level[1])


def mir_eval_headline(first, second):
    """The trimmed boundary F-measures and the pairwise one."""
    a, b = intervals(first), intervals(second)
    hits = (mir_eval.segment.detection(a[0], b[0], window=window, trim=True)[2] for window in (0.5, 3))
    return [*hits, mir_eval.segment.pairwise(*a, *b)[2]]
