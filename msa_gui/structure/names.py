"""Suggested names for section types."""

from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.features.beat_sync import beat_means
from msa_gui.features.spectra import Spectra


def _named(sections: Segments, spectra: Spectra) -> Segments:
    labels = [each.label for each in sections]
    loudness = beat_means(spectra.loudness, np.array([0, *(each.end for each in sections)]))
    repeated = [label for label in dict.fromkeys(labels) if labels.count(label) > 1]
    if len(repeated) < 2:
        return sections
    chorus = max(repeated, key=lambda label: loudness[np.array(labels) == label].mean())
    repeated.remove(chorus)
    names = {
        labels[-1]: "Outro",
        labels[0]: "Intro",
        max(repeated, key=labels.count): "Verse",
        chorus: "Chorus",
    }
    return tuple(replace(each, suggestion=names.get(each.label, "")) for each in sections)


def with_names(hierarchy: Hierarchy, spectra: Spectra) -> Hierarchy:
    """Fill in each section's suggestion, at every level."""
    return replace(hierarchy, levels={m: _named(level, spectra) for m, level in hierarchy.levels.items()})
