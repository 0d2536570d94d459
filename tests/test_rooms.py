"""What `pgbody rooms` makes of models that lack something, and what it says about them."""

import pytest

from conftest import Database

PLACES = ["{}", "translate(rotate({}, 'z', 27), 5e5, 5e6, 100)"]
AREAS = "SELECT (measures #>> '{Pgbody_Room,FloorArea}')::float8 FROM elements WHERE model = 'rooms' ORDER BY 1"
SOUTH = "make_box(-0.2, -0.2, 0, 6.2, 0, 3)"
WITH_OPENING = f"subtract({SOUTH}, make_box(1, -1, 0, 2, 1, 2.1))"
# The inside is 6 by 4 by 3.
HOUSE = {
    "South": ("IfcWall", SOUTH),
    "North": ("IfcWall", "make_box(-0.2, 4, 0, 6.2, 4.2, 3)"),
    "West": ("IfcWall", "make_box(-0.2, 0, 0, 0, 4, 3)"),
    "East": ("IfcWall", "make_box(6, 0, 0, 6.2, 4, 3)"),
    "Floor": ("IfcSlab", "make_box(-0.2, -0.2, -0.2, 6.2, 4.2, 0)"),
    "Roof": ("IfcSlab", "make_box(-0.2, -0.2, 3, 6.2, 4.2, 3.2)"),
}


def build(database: Database, changes, place="{}", storey="Ground"):
    for name, part in (HOUSE | changes).items():
        if part:
            database.run(
                f"""INSERT INTO elements (model, global_id, class, name, storey, shape)
                    VALUES ('house', %s, %s, %s, %s, {place.format(part[1])})""",
                *(f"{storey} {name}", part[0], name, storey),
            )


def inside(database, place):
    return database.value(
        f"SELECT concat_ws(',', xmin(b), ymin(b), zmin(b)) FROM bbox({place.format('make_point(3, 2, 1)')}) b"
    )


@pytest.fixture
def site(frame):
    frame.run("TRUNCATE elements")
    return frame


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("changes", "said", "leak"),
    [
        ({"Floor": None}, 'no floor under the storey "Ground"', "no floor under this point"),
        ({"Roof": None}, 'no ceiling or roof over the storey "Ground"', "no ceiling or roof over this point"),
        ({"South": ("IfcWall", WITH_OPENING)}, "1 opening has no door or window in it", "no door or window in it"),
    ],
    ids=["floor", "roof", "door"],
)
def test_what_is_missing_is_said_and_can_be_shut(site, changes, said, leak, place):
    build(site, changes, place)
    summary = site.pgbody("rooms")
    assert "found no room" in summary and said in summary and "--shut" in summary
    report = site.pgbody("rooms", "--leak", inside(site, place))
    assert leak in report and "narrowest" not in report
    assert said not in site.pgbody("rooms", "--shut")
    assert site.column(AREAS) == pytest.approx([24], abs=1e-3)


@pytest.mark.parametrize("place", PLACES)
def test_a_door_shuts_its_opening_in_a_wall_that_turns_a_corner(site, place):
    corner = f"unite({WITH_OPENING}, {HOUSE['West'][1]})"
    door = ("IfcDoor", "make_box(1.03, -0.12, 0.05, 1.97, -0.08, 2.05)")
    build(site, {"South": ("IfcWall", corner), "West": None, "Door": door}, place)
    assert "--shut" not in site.pgbody("rooms")
    assert site.column(AREAS) == pytest.approx([24], abs=1e-3)
    assert "Ground Door" in site.column("SELECT global_id FROM elements_links WHERE model = 'rooms'")


def test_a_small_window_does_not_shut_a_large_opening_and_a_niche_is_none(site):
    niche = ("IfcWall", f"subtract({HOUSE['North'][1]}, make_box(1, 3, 1, 2, 4.1, 2))")
    build(site, {"North": niche})
    assert "--shut" not in site.pgbody("rooms") and site.column(AREAS) == pytest.approx([24.1])
    site.run("TRUNCATE elements")
    build(site, {"South": ("IfcWall", WITH_OPENING), "Pane": ("IfcWindow", "make_box(1, -0.12, 1.6, 2, -0.08, 2.1)")})
    assert "found no room" in site.pgbody("rooms")


@pytest.mark.parametrize(("name", "areas"), [("door-undercut", [24]), ("virtual", [12, 12])])
def test_undercut_doors_and_virtual_walls(bare, data, name, areas):
    bare.pgbody("import", data / "faults" / f"room-{name}.ifc")
    bare.pgbody("rooms")
    assert bare.column(AREAS) == pytest.approx(areas, abs=0.01)


def test_a_heavy_model_is_taken_storey_by_storey(site):
    for level in range(4):
        # Ornaments that stand outside, of which the one that is a wall gets no stand-in.
        ornaments = {
            "Ball": ("IfcWall", "make_sphere('POINT(9 2 1)', 0.5, 180)"),
            "Post": (
                "IfcColumn",
                """subtract(make_box(11, 0, 0, 11.4, 0.4, 3),
                            make_cylinder('POINT(11.2 0.2 -1)', 'POINT(11.2 0.2 4)', 0.1, 64))""",
            ),
        }
        build(site, ornaments, f"translate({{}}, 0, 0, {3.4 * level})", f"Level {level}")
    summary = site.pgbody("rooms")
    assert "4 fine parts are taken as plain blocks" in summary and "storeys were taken in turn" in summary
    assert site.column(AREAS) == pytest.approx([24] * 4)


def test_sound_rooms_are_not_cut_and_levels_without_storeys_are_found(site):
    build(site, {}, storey="Low")
    build(site, {}, "translate({}, 3, 4.4, 1.5)", "High")
    site.pgbody("rooms", "--shut")
    assert site.column(AREAS) == pytest.approx([24, 24])
    site.run("TRUNCATE elements")
    for level, place in enumerate(["{}", "translate({}, 0, 0, 3.2)", "translate({}, 10, 0, 1.5)"]):
        build(site, {"Floor": None, "Roof": None}, place, f"Level {level}")
    site.run("UPDATE elements SET storey = NULL")
    site.pgbody("rooms", "--shut")
    assert site.column(AREAS) == pytest.approx([24, 24, 24])


def test_a_hole_that_is_deeper_than_wide_is_an_opening(site):
    vent = "subtract(make_box(-0.2, -0.8, 0, 6.2, 0, 3), make_box(1, -1, 1, 1.3, 1, 1.3))"
    build(site, {"South": ("IfcWall", vent)})
    site.run("ALTER TABLE elements RENAME TO b")
    assert "1 opening has no door or window" in site.pgbody("rooms", "--table", "b")
    assert "stored 1 room with 24.0 m²" in site.pgbody("rooms", "--table", "b", "--shut")


def test_the_office_has_no_floors(bare, data):
    bare.pgbody("import", data / "corpus" / "ifc" / "Office_A_20110811.ifc")
    assert 'no floor under the storey "Level 1", nor under the storey "Level 2"' in bare.pgbody("rooms")
    assert "no floor under this point" in bare.pgbody("rooms", "--leak", "10,-10,1.2")
    bare.pgbody("rooms", "--shut")
    enclosed = """SELECT count(*) FROM elements d JOIN elements r ON r.model = 'rooms' AND clashes(d.shape, r.shape)
                  WHERE d.class = 'IfcSpace' AND d.model <> 'rooms'
                  AND overlap_volume(d.shape, r.shape) > volume(d.shape) / 2"""
    # The last of its 99 is a lift shaft, which the undersides part.
    assert bare.value(enclosed) == 98


@pytest.mark.parametrize("place", PLACES)
def test_an_empty_opening_that_reaches_the_slab_is_said(site, place):
    build(site, {"South": ("IfcWall", f"subtract({SOUTH}, make_box(1, -1, 2.2, 3, 1, 4))")}, place)
    summary = site.pgbody("rooms")
    assert "1 opening has no door or window in it" in summary and "--shut" in summary
    site.pgbody("rooms", "--shut")
    assert site.column(AREAS) == pytest.approx([24], abs=1e-3)
