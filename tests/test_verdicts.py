"""A verdict covers what its author saw. `crates/findings` has the same without a server, and far more weeks."""

import random
import re

import pytest

from coordination import Office, loaded, markups
from harness import HOUSE


@pytest.mark.parametrize("keeps_description", [True, False])
def test_an_old_topic_does_not_accept_what_has_grown(office, keeps_description):
    old = office.send()
    office.revise(0, depth=0.2)
    office.send()
    said = office.review(office.answer(old, status="Closed", keeps_description=keeps_description))
    assert office.column("status") == ["open", "accepted"]
    assert float(re.search(r"grown from 0.0100 to ([\d.]+)", said)[1]) == pytest.approx(0.2, rel=0.01)
    office.check(status=1)


@pytest.mark.parametrize(("was_joined", "expected"), [(False, ["open", "accepted"]), (True, ["accepted"] * 2)])
def test_a_verdict_reaches_what_was_sent_after_a_merge_or_a_split(office, was_joined, expected):
    office.revise(0, is_joined_to_next=was_joined)
    old = office.send()
    office.revise(0, is_joined_to_next=not was_joined)
    assert [len(markups(old)), len(markups(office.send()))] == ([1, 2] if was_joined else [2, 1])
    office.review(office.answer(old, "Beam 1", status="Closed"))
    assert office.column("status") == expected


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"x": 10}, "moved by 7"),
        ({"degrees": 0}, "turned"),
        ({"degrees": 45}, "turned"),
        ({"system": "Exhaust"}, "given way"),
    ],
)
def test_an_accepted_duct_that_changes_is_open_with_a_note(office, change, note):
    office.check()
    office.accept(0)
    office.accept(1)
    office.revise(0, **change)
    office.revise(1, x=3.02, depth=0.008)
    assert note in office.check(status=1)
    assert office.column("status") == ["open", "accepted"]


def test_a_duct_that_one_export_lacks_keeps_its_verdict(office):
    office.check()
    office.accept(0)
    for is_there, status in [(False, "resolved"), (True, "accepted")]:
        office.revise(0, is_there=is_there)
        office.check()
        assert office.column("status") == [status, "open"]


def test_closed_and_later_reopened(office):
    sent = office.send()
    closed = office.answer(sent, status="Closed")
    office.review(closed)
    assert "opens 1 finding again" in office.review(office.answer(closed, "Beam 0", status="ReOpened"))
    office.review(closed)
    assert office.column("status") == ["open", "accepted"]


@pytest.mark.parametrize("word", ["Rejected", "Geschlossen"])
def test_a_word_counts_once_it_is_explained(office, word):
    reply = office.answer(office.send(), "Beam 0", status=word)
    assert f'--status "{word}=accepted"' in office.review(reply)
    assert office.column("status") == ["new", "new"]
    assert "accepted, resolved" in office.review(reply, "--status", f"{word}=maybe", status=2)
    office.review(reply, "--status", f"{word}=accepted")
    assert office.column("status") == ["accepted", "new"]


def test_a_fixed_clash_goes_out_as_resolved_in_the_next_archive(office):
    office.send()
    office.revise(0, depth=-0.1)
    office.check()
    for expected in (["Open", "Resolved"], ["Open"]):
        assert sorted(topic.topic.topic_status for topic in loaded(office.send()).topics.values()) == expected


def test_what_people_set_and_say_goes_out_again(office):
    def assign(markup):
        markup = markup.replace("</Title>", ", to lift</Title><Priority>High</Priority>")
        tags = "<DueDate>2031-02-01T12:00:00Z</DueDate><AssignedTo>hvac@example.test</AssignedTo>"
        return markup.replace("</ModifiedDate>", f"</ModifiedDate>{tags}")

    reply = office.answer(office.send(), "Beam 0", comment="Can be lifted", change=assign)
    office.review(reply)
    office.database.run("UPDATE elements_findings SET comment = comment || E'\\nBy Friday' WHERE b_name = 'Beam 0'")
    office.revise(0, depth=0.05)
    [(guid, given)] = loaded(reply).topics.items()
    sent = loaded(office.send()).topics[guid]
    for field in ["title", "priority", "due_date", "assigned_to"]:
        assert getattr(sent.topic, field) == getattr(given.topic, field) is not None
    [own, by_sql] = sent.comments
    assert (own.guid, own.author, own.date) == (given.comments[0].guid, "site", given.comments[0].date)
    assert (by_sql.author, by_sql.comment) == ("postgres", "By Friday")
    assert sent.markup.viewpoints[0].guid != given.markup.viewpoints[0].guid
    assert office.column("comment") == ["site: Can be lifted\nBy Friday", None]


def test_history_tells_who_decided_at_what_size(office):
    office.review(office.answer(office.send(), "Beam 0", status="Closed"))
    office.revise(0, depth=0.2)
    office.check()
    office.accept(0)
    assert office.database.rows(
        """SELECT kind, round(e.size::numeric, 2)::float8, round(place[1]) FROM elements_events e
           JOIN elements_findings f ON f.id = finding_id WHERE b_name = 'Beam 0' ORDER BY e.id"""
    ) == [
        ("found", 0.01, 3),
        ("sent", 0.01, 3),
        ("accepted", 0.01, 3),
        ("changed", 0.2, 3),
        ("lapsed", 0.2, 3),
        ("accepted", 0.2, 3),
    ]


def test_numbers_of_groups_are_never_used_again(office):
    office.check()
    office.database.run("DELETE FROM elements_findings; DELETE FROM elements_groups")
    office.check()
    assert office.database.column("SELECT number FROM elements_groups ORDER BY 1") == [3, 4]


def test_a_role_that_may_update_status_and_comment_can_review(office):
    sent, role = office.send(), office.database.name
    office.database.run(f"CREATE ROLE {role} LOGIN; GRANT SELECT ON elements, elements_findings TO {role}")
    reply = office.answer(sent, "Beam 0", status="Closed", comment="Agreed")
    assert "permission denied" in office.review(reply, variables={"PGUSER": role}, status=2)
    office.database.run(f"GRANT UPDATE (status, comment) ON elements_findings TO {role}")
    office.review(reply, variables={"PGUSER": role})
    office.database.run(f"SET ROLE {role}")
    office.accept(1)
    office.database.run("RESET ROLE")
    assert office.column("status") == ["accepted"] * 2
    assert office.database.column("SELECT role FROM elements_events WHERE kind = 'accepted'") == [role] * 2


def covers(then, now):
    return (then.x, then.system) == (now.x, now.system) and now.depth <= then.depth and now.degrees >= then.degrees


@pytest.mark.parametrize("seed", range(4))
def test_random_weeks(bare, tmp_path, seed):
    chance, office = random.Random(seed), Office(bare, tmp_path, 3)
    choices = {"depth": [0.01, 0.05, 0.2], "x": [3, 10], "degrees": [90, 0], "system": ["Supply", "Exhaust"]}
    choices |= {"is_there": [True, False], "is_joined_to_next": [True, False]}
    checked = list(office.ducts)
    sent, answers = [(office.send(), checked)], []
    witnesses, comments, standing = [[], [], []], [[], [], []], {}
    for step in range(45):
        number, action = chance.randrange(3), chance.choice(["revise", "check", "send", "answer", "review", "accept"])
        if action == "revise":
            key = chance.choice(list(choices))
            office.revise(number, **{key: chance.choice(choices[key])})
        elif action in ("check", "send"):
            checked = list(office.ducts)
            if action == "send":
                sent.append((office.send(), checked))
            else:
                office.check()
        elif action == "answer":
            path, ducts = chance.choice(sent)
            comment, keeps = f"Remark {step}.", chance.random() < 0.7
            reply = office.answer(path, f"Beam {number}", status="Closed", comment=comment, keeps_description=keeps)
            texts = "".join(text for text in markups(path) if f"Beam {number}" in text)
            shown = [n for n in range(3) if ducts[n].is_there and f"Beam {n}" in texts]
            answers.append((reply, comment, {n: ducts[n] for n in shown}))
        elif action == "review" and answers:
            reply, comment, shown = chance.choice(answers)
            office.review(reply)
            for n, duct in shown.items():
                witnesses[n].append(duct)
                comments[n].append(comment)
        elif action == "accept" and checked[number].is_there:
            office.accept(number)
            witnesses[number].append(checked[number])
        for n, (status, text) in enumerate(zip(office.column("status"), office.column("comment"), strict=True)):
            assert (status != "resolved") == checked[n].is_there
            assert all(text.count(comment) == 1 for comment in comments[n]), step
            if status == "accepted":
                assert any(covers(then, checked[n]) for then in witnesses[n]), step
                standing[n] = checked[n]
            elif status != "resolved":
                assert standing.pop(n, None) != checked[n], step


def test_a_second_meeting_of_the_same_two_is_not_covered(office):
    office.revise(0, depth=0.2)
    office.check()
    office.accept(0)
    for branch, status in [
        ("make_box(3, 1, 0, 10, 1.3, 0.3)", "accepted"),
        ("make_box(10, -1, -0.005, 10.3, 1.3, 0.3)", "open"),
    ]:
        office.database.run(f"UPDATE elements SET shape = unite(shape, {branch}) WHERE name = 'Supply 0'")
        office.check()
        assert office.column("status")[0] == status


def test_what_is_added_to_a_comment_is_a_comment_of_its_own(office):
    office.check()
    for comment in ["'Sleeve'", "comment || '; paid'", "concat_ws(E'\\n', comment, 'Ordered')"]:
        office.database.run(f"UPDATE elements_findings SET comment = {comment} WHERE b_name = 'Beam 0'")
    said = office.database.column("SELECT text FROM elements_events WHERE kind = 'comment' ORDER BY id")
    assert said == ["Sleeve", "paid", "Ordered"]


def test_a_mistyped_set_of_a_ready_made_rule_resolves_nothing(bare, tmp_path):
    def check(storey, status):
        rule = f"""[[rule]]\nname = "R"\nkind = "door-width"\na = "storey = '{storey}'" """
        (tmp_path / "rules.toml").write_text(rule)
        return bare.pgbody("check", tmp_path / "rules.toml", status=status)

    bare.pgbody("import", HOUSE)
    storey = bare.value("SELECT storey FROM elements WHERE name = 'Toilet door'")
    assert "no doors that its a selects" in check("Mistyped", 0)
    check(storey, 1)
    assert "line 4: it selects no elements" in check("Mistyped", 2)
    assert bare.column("SELECT DISTINCT status FROM elements_findings") == ["new"]
    bare.run("DELETE FROM elements WHERE storey = %s", storey)
    assert "1 resolved" in check(storey, 0)
