import pickle

import pytest

import cavalieri
from cavalieri.common.messages import Choice, Name, Option, names, parts_of, reworded, say


def test_a_message_keeps_its_parts_through_nesting_and_pickling():
    inner = say("Set `closed_ends` to {} for {:.0%}.", Choice("closed_ends", "low"), 0.5)
    message = pickle.loads(pickle.dumps(say("In {}: {}", Name("a `spacing` {}"), inner)))
    assert message == 'In "a `spacing` {}": Set `closed_ends` to "low" for 50%.'
    assert [part for part in parts_of(message) if not isinstance(part, str)] == [
        Name("a `spacing` {}"),
        Option("closed_ends"),
        Choice("closed_ends", "low"),
    ]


def test_rewording_leaves_the_users_text_alone():
    message = say("{} or `spacing`", Name("`spacing`"))
    flagged = reworded(message, lambda part: "--flag" if isinstance(part, Option) else part)
    assert flagged == '"`spacing`" or --flag'


def test_a_long_list_of_names_is_cut_short():
    assert names("abcdefghij") == '"a", "b", "c", "d", "e", "f", "g", "h" and 2 more'


CUT_OFF = {"areas": [38, 55, None, 70, 64, 52], "spacing": 2}


def test_an_accepted_warning_stays_and_changes_no_number():
    plain = cavalieri.estimate(**CUT_OFF)
    accepted = cavalieri.estimate(**CUT_OFF, accept=["truncated"])
    assert accepted.estimates == plain.estimates
    by_code = {warning.code: warning for warning in accepted.warnings}
    assert list(by_code) == [warning.code for warning in plain.warnings]
    assert (by_code["truncated"].accepted, by_code["truncated"].may_change_volume) == (True, False)
    other = by_code["unseen_ends"]
    assert (other.accepted, other.may_change_volume) == (False, True)
    offered = [[setting.value for setting in answer.cure] for answer in other.answers]
    assert ["truncated", "unseen_ends"] in offered


def test_a_study_a_table_and_a_number_accept_too():
    study = cavalieri.estimate_study([CUT_OFF | {"specimen": 1}], accept=["truncated"])
    table = cavalieri.estimate_table(b"Area\n38\n55\n66\n70\n64\n52", spacing=2, accept="truncated")
    sizes = {"every": 6, "frame_area": 1, "grid_area": 4}
    number = cavalieri.estimate_number([38, 55, 66, 70, 64, 52], **sizes, accept=["truncated"])
    for result in (study.results[0], table.results[0], number):
        assert [warning.code for warning in result.warnings if warning.accepted] == ["truncated"]


def test_a_misspelt_code_is_refused():
    with pytest.raises(cavalieri.InputError, match="did you mean truncated"):
        cavalieri.estimate(**CUT_OFF, accept=["truncate"])
