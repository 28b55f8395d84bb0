from types import SimpleNamespace


def test_on_macos_no_command_takes_the_key_that_minimises(new_app, monkeypatch):
    monkeypatch.setattr("msa_gui.ui.menus.view_menu.sys", SimpleNamespace(platform="darwin"))
    actions = new_app().window.commands.actions
    keys = [key.toString() for action in actions.values() for key in action.shortcuts()]
    assert "Ctrl+M" not in keys and keys.count(actions["matrices"].shortcut().toString()) == 1
