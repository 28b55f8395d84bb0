import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QImage, QRegion, QStyleHints
from PySide6.QtWidgets import QApplication, QComboBox, QMenu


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
    edge, background, *box = (image.pixelColor(x, y).lightness() for x in (0, 2, *range(3, 14)))
    assert abs(edge - background) > 30 and max(abs(each - background) for each in box) > 30


def test_a_button_that_cannot_be_used_is_dimmed(empty_app):
    def spread():
        image = empty_app.window.toolbar.widgetForAction(play).grab().toImage()
        return np.ptp([image.pixelColor(x, image.height() // 2).lightness() for x in range(image.width())])

    play = empty_app.window.commands.actions["play"]
    dimmed = spread()
    play.setEnabled(True)
    assert dimmed < 0.6 * spread()


def contrast(widget, box):
    """WCAG's ratio between a box's background, its median colour, and the colour farthest from that.

    WCAG means the text's own colour. Antialiasing dilutes a stem one pixel wide, so the box is magnified.
    """
    image = QImage(box.size() * 3, QImage.Format.Format_RGBA8888)
    image.setDevicePixelRatio(3)
    widget.render(image, QPoint(), QRegion(box))
    shades = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3] / 255
    linear = np.where(shades <= 0.04045, shades / 12.92, ((shades + 0.055) / 1.055) ** 2.4)
    light = linear @ (0.2126, 0.7152, 0.0722) + 0.05
    background = np.median(light)
    return max(light.max() / background, background / light.min())


def test_every_open_list_and_menu_can_be_read(app):
    app.workspace.parameters.fold.setChecked(True)
    boxes = [each for each in app.window.findChildren(QComboBox) if each.isVisible()]
    assert len(boxes) >= 5
    for box in boxes:
        box.showPopup()
        view = box.view()
        for row in range(min(box.count(), 4)):
            text = view.visualRect(view.model().index(row, 0)).adjusted(2, 2, -2, -2)
            assert contrast(view.viewport(), text) >= 4.5, box.itemText(row)
        plain_row = view.visualRect(view.model().index(int(box.currentIndex() == 0), 0))
        assert contrast(view.viewport(), QRect(0, plain_row.top() + 2, 3, 2)) >= 3  # the list's edge
        box.hidePopup()

    for menu in app.window.menuBar().findChildren(QMenu):
        menu.aboutToShow.emit()
        menu.adjustSize()
        entries = [each for each in menu.actions() if each.isVisible() and not each.isSeparator()]
        for action, pointed_at in [
            *((each, None) for each in entries),
            *((each, each) for each in entries[:1]),
        ]:
            menu.setActiveAction(pointed_at if action.menu() is None else None)
            text = menu.actionGeometry(action).adjusted(20, 3, -4, -3)
            is_usable = action.isEnabled() and menu.isEnabled()
            assert contrast(menu, text) >= (4.5 if is_usable else 2), action.text()


def test_the_chosen_tab_is_underlined(app):
    tabs = app.workspace.matrices.tabs
    image = tabs.grab().toImage()
    chosen, other = (image.pixelColor(tabs.tabRect(each).center().x(), tabs.height() - 2) for each in (0, 1))
    assert chosen.saturation() > 150 and other.saturation() < 80


def test_only_the_system_theme_follows_the_system(empty_app, monkeypatch):
    def lightness_under(scheme):
        monkeypatch.setattr(QStyleHints, "colorScheme", lambda _: scheme)
        QApplication.styleHints().colorSchemeChanged.emit(scheme)
        empty_app.flush()
        return QApplication.palette().window().color().lightness()

    assert lightness_under(Qt.ColorScheme.Dark) == lightness_under(Qt.ColorScheme.Light)
    empty_app.act("theme system")
    assert lightness_under(Qt.ColorScheme.Dark) < 60 and lightness_under(Qt.ColorScheme.Light) > 200
