"""The menus can be read at a glance, and the manual names them as they are."""

import re
from pathlib import Path

from PySide6.QtWidgets import QMenu

ROOT = Path(__file__).parents[2]


def items(app, holder):
    """Each with its submenu, if it has one."""
    menus = {each.menuAction(): each for each in app.window.findChildren(QMenu)}
    return [(each.text(), menus.get(each)) for each in holder.actions() if each.text()]


def test_no_menu_is_long_and_no_two_items_share_a_key(app):
    holders = [app.window.menuBar()]
    for holder in holders:
        texts = [text for text, _ in items(app, holder)]
        keys = [key.lower() for text in texts for key in re.findall(r"&(\w)", text)]
        assert len(texts) <= 12 and len(set(keys)) == len(keys), texts
        holders += [menu for _, menu in items(app, holder) if menu]
    assert len(holders) > 20


def test_every_path_in_the_manual_leads_to_an_item(app):
    pages = " ".join(each.read_text("utf-8") for each in (ROOT / "README.md", *ROOT.glob("docs/*.md")))
    titles = "|".join(text.replace("&", "") for text, _ in items(app, app.window.menuBar()))
    paths = re.findall(rf"\*\*((?:{titles}) > [^*]+)\*\*", " ".join(pages.split()))
    assert len(paths) > 20
    for path in paths:
        holder = app.window.menuBar()
        for step in path.split(" > "):
            found = [menu for text, menu in items(app, holder) if text.replace("&", "").startswith(step)]
            assert found, path
            holder = found[0]
