import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu


@pytest.fixture(autouse=True, params=["light", "dark"])
def theme(request, empty_app):
    empty_app.act(f"theme {request.param}")
    empty_app.flush()


def test_an_unticked_box_stands_out_from_the_window(app):
    box = app.workspace.matrices.extras["low-rank"]
    image, left = app.window.grab().toImage(), box.mapTo(app.window, QPoint(0, box.height() // 2))
    outside, *row = (image.pixelColor(left + QPoint(x, 0)).lightness() for x in range(-2, 6))
    assert max(abs(each - outside) for each in row) > 60


def test_a_menu_shows_its_edge_and_its_unticked_boxes(empty_app):
    action = empty_app.window.commands.actions["mute"]
    [menu] = [each for each in action.associatedObjects() if isinstance(each, QMenu)]
    menu.adjustSize()
    image, y = menu.grab().toImage(), menu.actionGeometry(action).center().y()
    edge, paper, *box = (image.pixelColor(x, y).lightness() for x in (0, 2, *range(3, 14)))
    assert abs(edge - paper) > 30 and max(abs(each - paper) for each in box) > 30


def test_a_button_that_cannot_be_used_is_dimmed(empty_app):
    def contrast():
        image = empty_app.window.toolbar.widgetForAction(play).grab().toImage()
        return np.ptp([image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())])

    play = empty_app.window.commands.actions["play"]
    dimmed = contrast()
    play.setEnabled(True)
    assert dimmed < 0.6 * contrast()


def test_a_drop_down_list_can_be_read(app):
    box = app.window.toolbar.method
    box.showPopup()
    image = box.view().grab().toImage()
    box.hidePopup()
    paper = image.pixelColor(image.width() - 3, image.height() - 3)
    assert abs(paper.lightness() - box.palette().text().color().lightness()) > 150
