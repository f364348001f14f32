from workbench.progress import BAR_STEPS, as_one_bar


def test_one_bar_names_every_stage_and_never_goes_back():
    seen = []
    report = as_one_bar(lambda *state: seen.append(state), {"Reading": 1, "Aligning": 3})
    for state in [("Reading", 1, 2), ("Other", 9, 9), ("Aligning", 1, 3), ("Reading", 0, 0), ("Aligning", 4, 3)]:
        report(*state)
    assert [stage for stage, _, _ in seen] == ["Reading", "Other", "Aligning", "Reading", "Aligning"]
    assert [done / total for _, done, total in seen] == [0.125, 0.125, 0.5, 0.5, 1]
    assert {total for _, _, total in seen} == {BAR_STEPS}
