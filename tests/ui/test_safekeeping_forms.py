from workbench.project.project import Project


def test_a_restored_phone_set_is_announced_and_the_credit_goes_into_a_backup(open_window, project_folder):
    (project_folder / "phoneset.toml").write_text("")
    user = open_window(project_folder)
    assert user.window.banners.project.isVisible()
    user.menu("File", "Credit")
    user.keys("Ctrl+A")
    user.type("Spoken by me")
    user.dialog.accept()
    user.menu("File", "Back up")
    user.keys("Return")
    (backup,) = project_folder.parent.glob("demo backup *")
    with Project(backup) as copy:
        assert copy.credit.line == "Spoken by me"
