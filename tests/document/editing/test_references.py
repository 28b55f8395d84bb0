from dataclasses import replace

from msa_gui.annotations.model import Segment
from msa_gui.document.document import Document
from msa_gui.document.editing.references import renamed, with_added, with_found, with_refreshed, without
from msa_gui.document.lane import REFERENCE, ReferenceLane
from msa_gui.document.project.file import Project
from msa_gui.document.work import Reference, Work
from msa_gui.pipeline.song_file import SongFile


def reference(title, cut, **fields):
    first = Segment(0, cut, "A", phrases=(Segment(0, 1, "a"), Segment(1, cut, "b")))
    return Reference((first, Segment(cut, 30, "B")), title, **fields)


ADA, BEN, CY = reference("ada.lab", 10), reference("ben.lab", 12), reference("all.jams", 14, annotator="Cy")


def opened(tmp_path, *references):
    document, song = Document(), tmp_path / "song.wav"
    document.open(SongFile(song), Project(song, "0", 30, Work(references=references)))
    return document


def test_a_second_reference_is_added_and_chosen_and_the_same_one_only_chosen():
    work = with_added(with_added(Work(), [ADA]), [BEN, CY])
    assert (work.references, work.reference) == ((ADA, BEN, CY), BEN.segments)
    again = with_added(renamed(work, 0, "Ada"), [ADA])
    assert [each.display_name for each in again.references] == ["Ada", "ben.lab", "Cy"]
    assert again.reference == ADA.segments


def test_removing_one_keeps_the_choice_on_the_same_annotator():
    work = Work(references=(ADA, BEN, CY), chosen_reference=1)
    assert [without(work, index).reference_title for index in range(3)] == ["ben.lab", "ada.lab", "ben.lab"]
    assert without(Work(references=(ADA,)), 0) == Work()


def test_an_empty_name_goes_back_to_the_annotators():
    work = Work(references=(CY,))
    assert renamed(work, 0, " Head\nteacher ").references[0].display_name == "Head teacher"
    assert renamed(renamed(work, 0, "Teacher"), 0, " ") == renamed(work, 0, "Cy") == work


def test_only_a_found_reference_follows_its_file_and_it_keeps_its_name():
    old, new = reference("song.lab", 5, found=True, name="Mum"), reference("song.lab", 6, found=True)
    imported = reference("song.lab", 7)
    work = Work(references=(old, imported), chosen_reference=1)
    followed = replace(new, name="Mum")
    assert with_refreshed(work, [new], insist=False) == replace(work, references=(followed, imported))
    other = reference("song.jams", 8, found=True)
    assert with_refreshed(work, [other], insist=False) == work
    assert with_refreshed(work, [other], insist=True).references == (imported, other)
    assert with_found(work, [new]).references == (imported, followed)
    assert with_found(work, []) == Work(references=(imported,))


def test_each_has_a_lane_with_its_phrases_and_a_selection_never_passes_to_another(tmp_path):
    document = opened(tmp_path, ADA, BEN)
    lanes = document.lanes
    assert (lanes.segments(REFERENCE), lanes.segments(ReferenceLane(1))) == (ADA.segments, BEN.segments)
    assert lanes.segments(ReferenceLane(1, phrases=True)) == (Segment(0, 1, "a"), Segment(1, 12, "b"))
    lanes.select(ReferenceLane(0), 1)
    document.commit("Remove reference", without(document.work, 0))
    assert lanes.selection is None and lanes.segments(ReferenceLane(1)) == ()
    document.undo()
    assert document.work.references == (ADA, BEN)


def test_a_name_or_a_second_reference_is_unsaved_work_and_a_choice_is_not(tmp_path):
    def is_unsaved(references, change):
        document = opened(tmp_path, *references)
        document.commit("Change", change(document.work))
        return document.has_unsaved_work

    assert not is_unsaved([], lambda work: with_added(work, [ADA]))
    assert not is_unsaved([ADA, BEN], lambda work: replace(work, chosen_reference=1))
    assert is_unsaved([ADA], lambda work: with_added(work, [BEN]))
    assert is_unsaved([ADA], lambda work: renamed(work, 0, "Ada"))
    assert is_unsaved([ADA, BEN], lambda work: without(work, 0))
