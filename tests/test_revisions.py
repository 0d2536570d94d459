"""A model that is imported again."""

import csv

from harness import SAMPLE

STATE = "SELECT id, xmin::text, global_id, name FROM elements ORDER BY id"


def test_unchanged_rows_are_not_rewritten(frame):
    before = frame.rows(STATE)
    frame.run("CREATE TABLE tasks (element bigint REFERENCES elements); INSERT INTO tasks SELECT id FROM elements")
    assert "216 unchanged" in frame.pgbody("import", SAMPLE)
    assert frame.rows(STATE) == before


def test_each_kind_of_change(frame, tmp_path):
    """The table is changed, so the file then brings the opposite changes."""
    original = frame.rows("SELECT id, global_id, name, shape FROM elements WHERE name <> 'Drain 5' ORDER BY id")
    frame.run(
        """UPDATE elements SET shape = translate(rotate(shape, 'z', 10), 5, 0, 0) WHERE name = 'Drain 1';
           UPDATE elements SET shape = scale(shape, 1.01) WHERE name = 'Drain 2';
           UPDATE elements SET properties = '{"a": 1}' WHERE name = 'Drain 3';
           UPDATE elements SET global_id = 'lost', shape = translate(shape, 0, 0.3, 0) WHERE name = 'Drain 4';
           UPDATE elements SET global_id = 'gone', name = '=1', shape = make_box(90, 0, 0, 91, 1, 1)
           WHERE name = 'Drain 5'"""
    )
    before, counts = frame.rows(STATE), "1 added, 1 removed, 2 moved, 1 reshaped, 1 changed only in data, 211 unchanged"
    assert counts in frame.pgbody("import", SAMPLE, "--dry-run", "-o", tmp_path / "changes.csv")
    assert frame.rows(STATE) == before
    assert sorted((row["name"], row["change"]) for row in csv.DictReader((tmp_path / "changes.csv").open())) == [
        ("'=1", "removed"),
        ("Drain 1", "moved"),
        ("Drain 2", "reshaped"),
        ("Drain 3", "changed only in data"),
        ("Drain 4", "moved"),
        ("Drain 5", "added"),
    ]
    assert counts in frame.pgbody("import", SAMPLE)
    assert frame.rows("SELECT id, global_id, name, shape FROM elements WHERE name <> 'Drain 5' ORDER BY id") == original


def test_dry_run_makes_nothing(bare):
    assert "216 added" in bare.pgbody("import", SAMPLE, "--dry-run")
    assert bare.value("SELECT count(*) FROM pg_extension WHERE extname = 'pgbody'") == 0


def test_ids_hold_where_no_global_id_does(db, data):
    for earlier in sorted((data / "corpus" / "revisions" / "earlier").iterdir()):
        db.pgbody("import", earlier, "--model", "floor")
        db.run("DROP TABLE IF EXISTS earlier; CREATE TABLE earlier AS TABLE elements")
        db.pgbody("import", data / "corpus" / "revisions" / "later" / earlier.name, "--model", "floor")
        [(kept, same_ids, all_meet)] = db.rows(
            """SELECT count(*), count(*) FILTER (WHERE a.global_id = b.global_id),
                      bool_and(a.class = b.class AND is_closer(a.shape, b.shape, 1))
               FROM earlier a JOIN elements b USING (id)"""
        )
        assert kept >= 0.8 * db.value("SELECT count(*) FROM earlier") and same_ids == 0 and all_meet


def test_summary_fits_a_screen_and_all_of_it_is_kept(bare, data):
    path = data / "corpus" / "large" / "services.ifczip"
    assert len(bare.pgbody("import", path).splitlines()) <= 24
    notes = bare.value("SELECT notes FROM elements_models")
    names = bare.column("SELECT global_id FROM elements WHERE NOT is_closed(shape)")
    whole = bare.pgbody("import", path, "--verbose")
    assert len(names) > 100 and all(name in notes and name in whole for name in names)


def test_rounding_and_another_drawing_of_the_same_are_no_change(bare, data, tmp_path):
    bare.pgbody("import", data / "faults" / "revision-1.ifc", "--model", "m")
    bare.pgbody("import", data / "faults" / "revision-2.ifc", "--model", "m", "-o", tmp_path / "changes.csv")
    changed = {line.split(",")[-1] for line in (tmp_path / "changes.csv").read_text().splitlines()[1:]}
    assert changed == {"class", "predefined", "storey", "moved-5mm", "turned-90", "hole-moved"}
