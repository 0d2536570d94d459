import pytest

from harness import PROGRAM, SAMPLE

NO_SERVER = {"PGHOST": "/nonexistent"}


@pytest.mark.parametrize("extension", ["obj", "stl", "dxf"])
def test_cube_in_each_format(db, tmp_path, extension):
    db.pgbody("export", "SELECT make_box(1, 1, 1, 3, 3, 3)", "-o", tmp_path / f"cube.{extension}")
    output = db.pgbody("octree", "-d", "5", f"cube.{extension}", cwd=tmp_path, variables=NO_SERVER)
    assert "13705 nodes, 11992 leaves, 5768 boundary cells, 32768 filled cells" in output
    assert (tmp_path / "cube.pot").read_bytes() == b"5\n\x40"


def test_building_matches_the_aggregate(frame, tmp_path):
    assert "left out 20 rooms" in frame.pgbody("octree", "-d", "6", SAMPLE, "-o", tmp_path / "frame.pot")
    assert (tmp_path / "frame.pot").read_bytes() == frame.value(
        """SELECT as_pot(octree_agg(shape, id::int, 6, (SELECT extent(shape) FROM elements)))
           FROM elements WHERE class <> 'IfcSpace'"""
    )


def test_curves_get_finer_with_the_depth(db, tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 CIRCLE 40 1 39 0.001 0 ENDSEC 0 EOF"
    (tmp_path / "disc.dxf").write_text(tags.replace(" ", "\n"))
    db.pgbody("octree", "-d", "11", "disc.dxf", cwd=tmp_path)
    # The disc is two cells thick and 1024 in radius. No part of it may be left out by a whole cell.
    filled = db.value(
        "SELECT filled_cells FROM octree_stats(octree_from_pot(%s))", (tmp_path / "disc.pot").read_bytes()
    )
    assert 1024**2 < filled / 2 / 3.14159265 < 1025**2


@pytest.mark.parametrize(("depth", "message"), [("21", "depth may be at most 20"), ("14", "at most 250000000 nodes")])
def test_too_deep_is_refused_under_a_memory_cap(db, tmp_path, depth, message):
    capped = ["prlimit", f"--data={1 << 30}", PROGRAM, "octree", "-d", depth, SAMPLE]
    assert message in db.command(*capped, cwd=tmp_path, status=2)


def test_output_may_not_be_the_input(bare, tmp_path):
    path = tmp_path / "a.obj"
    path.write_text("v 0 0 0\np 1\n")
    assert "would replace the input" in bare.pgbody("octree", path, "-o", "a.obj", cwd=tmp_path, status=2)
    assert path.read_text() == "v 0 0 0\np 1\n"
