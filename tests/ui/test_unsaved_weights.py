import pytest

from workbench.engine.preset import builtin_preset

DEFAULT, RMS = builtin_preset("default"), builtin_preset("rms")


def change(user, slot, weight):
    slots = user.view.tune.slots
    slots.activate(slot)
    slots.change("join.cut", weight, True)
    user.settle()
    return slots.presets[slot]


def pick(user, title):
    names = user.view.tune.preset_bar.names
    index = names.model().index(names.findText(title), 0)
    assert index.isValid(), title
    names.activated.emit(index.row())
    user.settle()
    return user.view.speech.preset


def crash(user):
    """Closes the window without letting it store anything more."""
    user.view.session.remember = lambda **values: None
    user.window.close()


@pytest.mark.parametrize(
    "replace_b",
    [
        lambda view: view.tune.slots.adopt(RMS.named("fitted"), 1),
        lambda view: view.listen._open_lattice(view.speech.request, RMS),
        lambda view: view.tune.slots.copy_to_other(),
    ],
    ids=["fit", "worst rated", "copy"],
)
def test_weights_that_lose_their_slot_can_be_picked_again_after_a_crash(user, open_window, replace_b):
    in_b, in_a = change(user, 1, 7.0), change(user, 0, 8.0)
    replace_b(user.view)
    assert in_b not in user.view.tune.slots.presets
    crash(user)
    user = open_window()
    assert user.view.tune.slots.presets[0] == in_a
    user.view.tune.slots.activate(0)
    assert pick(user, "default (earlier changes 1)") == in_b
    assert pick(user, "default (earlier changes 1)") == in_a


def test_several_versions_are_kept_until_each_is_reset(user, open_window):
    slots, versions = user.view.tune.slots, []
    for weight in (5.0, 6.0, 7.0):
        versions.append(change(user, 1, weight))
        slots.put(DEFAULT, 1)
    slots.put(RMS, 1)
    crash(user)
    user = open_window()
    for version in reversed(versions):
        assert pick(user, "default (changed)") == version
        user.menu("Voice", "Reset the preset")
        pick(user, "rms")
    assert pick(user, "default") == DEFAULT


def test_a_change_is_stored_at_once(user, open_window):
    changed = change(user, 0, 7.0)
    crash(user)
    assert open_window().view.speech.preset == changed


def test_undo_keeps_what_has_come_into_the_slot_since(user):
    slots, imported = user.view.tune.slots, RMS.named("not saved")
    change(user, 1, 7.0)
    slots.activate(0)
    slots.put(imported, 1)
    user.menu("Edit", "Undo")
    assert slots.presets == [DEFAULT, DEFAULT]
    assert pick(user, "not saved (changed)") == imported


def test_a_deleted_preset_leaves_the_list(user):
    slots = user.view.tune.slots
    slots.adopt(RMS.named("mine"), 0)
    user.menu("Voice", "Delete the preset")
    assert user.view.tune.preset_bar.names.findData("mine") == -1
