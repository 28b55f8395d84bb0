import threading

import pytest

from msa_gui.concurrency import checkpoint
from msa_gui.document.signals import PlainSignal
from msa_gui.document.tasks import IdleQueue, Priority, Task, TaskRunner, post, reporter
from msa_gui.errors import MsaError


def until_cancelled():
    while True:
        threading.Event().wait(0.001)
        checkpoint()


def test_posts_progress_and_the_result_reach_the_owners_thread_in_order():
    tasks, heard = TaskRunner(), []

    def hear(what):
        heard.append((what, threading.current_thread()))

    def work():
        post(hear, "partial")
        reporter()("Halfway", 0.5)
        return "whole"

    tasks.progressed.connect(lambda: hear((tasks.shown.title, tasks.shown.fraction)))
    tasks.start(Task(Priority.OPEN, work, hear, title="Beginning"))
    tasks.finish()
    assert heard == [(each, threading.current_thread()) for each in ("partial", ("Halfway", 0.5), "whole")]


def test_nothing_is_heard_of_a_replaced_task_even_if_it_has_ended():
    tasks, heard = TaskRunner(), []
    tasks.start(Task(Priority.IMPORT, lambda: "old", heard.append))
    tasks.join()
    tasks.replace(Task(Priority.IMPORT, lambda: "new", heard.append))
    tasks.finish()
    assert heard == ["new"]


def test_cancel_stops_the_most_urgent_task_that_has_a_title():
    tasks, heard = TaskRunner(), []
    for priority, title in ((Priority.MATRICES, "Ridge"), (Priority.EXPORT, "Writing"), (Priority.OPEN, "")):
        tasks.start(Task(priority, until_cancelled, title=title, interrupted=lambda t=title: heard.append(t)))
    for _ in range(3):
        tasks.interrupt()
    assert heard == ["Writing", "Ridge"] and len(tasks.running()) == 1
    tasks.cancel(*tasks.running())
    tasks.join()


def test_our_errors_become_messages_and_others_are_raised():
    def refuse():
        raise MsaError("No.")

    tasks, heard = TaskRunner(), []
    tasks.start(Task(Priority.OPEN, refuse, failed=heard.append))
    tasks.finish()
    tasks.start(Task(Priority.OPEN, lambda: 1 / 0, failed=heard.append))
    with pytest.raises(ZeroDivisionError):
        tasks.finish()
    assert heard == ["No."] and not tasks.running()


def test_idle_work_waits_for_the_sections_and_goes_one_task_at_a_time():
    tasks, release, heard, waiting = TaskRunner(), threading.Event(), [], [1, 2, 3]

    def next_task():
        assert not tasks.running()
        return Task(Priority.IDLE, waiting.pop, heard.append) if waiting else None

    IdleQueue(tasks, next_task)
    tasks.start(Task(Priority.SECTIONS, release.wait, lambda _: heard.append("sections")))
    tasks.deliver()
    release.set()
    tasks.finish()
    assert heard == ["sections", 3, 2, 1]


def test_a_failing_slot_is_reported_and_the_others_are_still_called(monkeypatch):
    signal, heard = PlainSignal(), []
    monkeypatch.setattr("sys.excepthook", lambda kind, *_: heard.append(kind))
    signal.connect(lambda value: 1 / 0)
    signal.connect(heard.append)
    signal.emit("value")
    assert heard == [ZeroDivisionError, "value"]
