"""Follows docs/tutorial.md, and holds its findings against the dimensions in demo/make_frame.py."""

from pytest import approx

from coordination import loaded
from make_frame import HALF_BEAM, REVISION
from test_docs import TUTORIAL, copy_samples, run_blocks

# How far the top of each pipe is above the underside of the beams at first: its axis, plus its radius.
DRAIN_4 = -0.04 + 0.08
SUPPLY_PIPE_3 = -0.35 + 0.05
# Drain 2 passes through the middle of its beams, where their sides are the nearest way out.
DRAIN_2 = HALF_BEAM


def findings(database):
    rows = database.rows("SELECT least(a_name, b_name), greatest(a_name, b_name), status, size FROM elements_findings")
    return {(beam, pipe): (status, size) for beam, pipe, status, size in rows}


def clashes(pipe, storey, rows, status, depth):
    """A pipe runs from x = 1 to 17, so it crosses the beams on the grid lines B and C, between two rows of columns."""
    south, north = rows
    beams = [f"Beam {storey}-{line}{south}-{line}{north}" for line in "BC"]
    return {(beam, pipe): (status, approx(depth, abs=0.001)) for beam in beams}


def topics(path):
    """By the number of its group."""
    return {own.topic.index: own.topic for own in loaded(path).topics.values()}


def test_two_weeks(bare, tmp_path):
    week_one, week_two = TUTORIAL.read_text().split("## Week two")
    copy_samples(tmp_path)

    run_blocks(bare, tmp_path, week_one)
    assert findings(bare) == {
        **clashes("Drain 2", 2, (2, 3), "new", DRAIN_2),
        **clashes("Drain 4", 4, (2, 3), "accepted", DRAIN_4),
    }
    [sent] = topics(tmp_path / "plumbing.bcf").values()
    assert "Drain 2" in sent.title and (sent.topic_status, sent.assigned_to) == ("Open", "plumbing")

    run_blocks(bare, tmp_path, week_two)
    assert findings(bare) == {
        **clashes("Drain 2", 2, (2, 3), "resolved", DRAIN_2),
        **clashes("Drain 4", 4, (2, 3), "open", DRAIN_4 + REVISION["Drain 4"]),
        **clashes("Supply pipe 3", 3, (1, 2), "new", SUPPLY_PIPE_3 + REVISION["Supply pipe 3"]),
    }
    now = topics(tmp_path / "week-2.bcf")
    assert {number: topic.topic_status for number, topic in now.items()} == {1: "Resolved", 2: "Open", 3: "Open"}
    assert now[1].guid == sent.guid
