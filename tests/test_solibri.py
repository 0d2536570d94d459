"""The ready-made kinds against what Solibri has reported on two houses, with its parameters."""

import json
import re

import pytest
from pytest import approx

from conftest import Database

RULES = {
    "stairs": "max_riser = 0.18\nmin_tread = 0.28",
    "turning-circle": "min = 1.52",
    "door-width": "min = 0.815",
    "free-space": "depth = 0.975",
    "guarding": "max_drop = 0.5\nmin_height = 1\nmax_gap = 0.1",
    "rooms-clear": "tolerance = 0.03",
    "unallocated": "max_area = 0.5",
    "room-doors": "min = 1",
    "daylight": "min_share = 0.1",
    "support": "",
    "escape": "",
}


class House:
    def __init__(self, server, data, folder, model, reference):
        self.database = Database(server)
        self.database.pgbody("import", data / "corpus" / "ifc" / model)
        entries = [f'[[rule]]\nname = "{kind}"\nkind = "{kind}"\n{keys}\n' for kind, keys in RULES.items()]
        (folder / "rules.toml").write_text("".join(entries))
        self.database.pgbody("check", folder / "rules.toml", status=1)
        self.reports = json.loads((data / "reference" / "solibri" / reference).read_text())
        self.classes = dict(self.database.rows("SELECT global_id, class FROM elements"))

    def ours(self, kind, aspect=""):
        """By the GlobalId of each element, or of its whole, what was measured."""
        query = """SELECT coalesce(other_global_id, a_global_id), measured FROM elements_findings
                   LEFT JOIN elements_links ON (global_id, kind) = (a_global_id, 'part_of')
                   WHERE rule = %s AND seen::jsonb ->> 'aspect' ~ %s"""
        return dict(self.database.rows(query, kind, aspect))

    def theirs(self, pattern, of_class=None, margin=0.006):
        """The same of its reports. The pattern may catch a figure."""
        found = {}
        for report in self.reports:
            if match := re.search(pattern, report["description"], re.DOTALL):
                figure = approx(float(match[1]), abs=margin) if match.groups() else None
                # Its stairs are wholes, which are no elements.
                own = [key for key in report["ifc_guids"] if self.classes.get(key, "IfcStair") == of_class]
                found |= dict.fromkeys(own, figure)
        assert found, pattern
        return found

    def names(self, global_ids):
        query = "SELECT coalesce(long_name, name) FROM elements WHERE global_id = ANY (%s) ORDER BY 1"
        return self.database.column(query, list(global_ids))


@pytest.fixture(scope="module")
def duplex(server, data, tmp_path_factory):
    return House(server, data, tmp_path_factory.mktemp("duplex"), "Duplex_A_20110907.ifc", "duplex.json")


@pytest.fixture(scope="module")
def fzk(server, data, tmp_path_factory):
    return House(server, data, tmp_path_factory.mktemp("fzk"), "AC20-FZK-Haus.ifc", "fzk-haus.json")


def test_stairs(duplex, fzk):
    assert duplex.ours("stairs", "too high") == duplex.theirs(r"riser height is ([\d.]+) m", "IfcStair")
    assert duplex.ours("stairs", "first") == duplex.theirs(r"at beginning is ([\d.]+) m", "IfcStair")
    assert fzk.ours("stairs", "too high|first|floor") == duplex.ours("stairs", "floor") == {}
    for house in (duplex, fzk):
        assert house.ours("stairs", "short") == house.theirs(r"tread length is ([\d.]+) m", "IfcStair", 0.01)
        assert house.ours("stairs", "last") == house.theirs(r"at end is ([\d.]+) m", "IfcStair")


def test_turning_circles(duplex, fzk):
    ours, theirs = duplex.ours("turning-circle"), duplex.theirs(r"possible space diameter is ([\d.]+) m", "IfcSpace")
    assert {key: ours[key] for key in theirs} == theirs and len(theirs) == 4
    # It classifies these as needing no circle.
    assert (
        duplex.names(ours.keys() - theirs.keys()) == ["Roof", "Utility", "Utility"] and fzk.ours("turning-circle") == {}
    )


def test_door_widths(duplex, fzk):
    for house in (duplex, fzk):
        assert house.ours("door-width").keys() <= house.theirs("404.2.2 Clear Width", "IfcDoor").keys()
    assert sorted({round(width, 2) for width in duplex.ours("door-width").values()}) == approx(
        [0.67, 0.72, 0.78], abs=0.011
    )
    # It says 0.80 m. The file gives these doors of 0.885 m a lining of 0.05 m.
    assert fzk.ours("door-width") == dict.fromkeys(fzk.theirs("is too narrow", "IfcDoor"), approx(0.785))


def test_free_space(duplex, fzk):
    theirs = duplex.theirs("Clearance in Front of Doors", "IfcDoor").keys()
    assert theirs <= duplex.ours("free-space").keys() and fzk.ours("free-space") == {}
    # It looks only to the side that a door opens to. On the other side of these two is the railing of the stair.
    others = "SELECT b_class FROM elements_findings WHERE rule = 'free-space' AND a_global_id <> ALL (%s)"
    assert duplex.database.column(others, list(theirs)) == ["IfcRailing"] * 2


def test_guarding(duplex, fzk):
    assert fzk.ours("guarding").keys() == fzk.theirs("Guarded against Falling", "IfcSlab").keys()
    # The two that it names are terraces on the ground, which the file lacks.
    terraces = list(duplex.theirs("Guarded against Falling", "IfcSlab"))
    assert duplex.database.value("SELECT zmax(extent(shape)) FROM elements WHERE global_id = ANY (%s)", terraces) < 0.05
    assert duplex.ours("guarding") == {}


def test_rooms_clear(duplex, fzk):
    assert duplex.names(duplex.ours("rooms-clear")) == ["Roof"] and fzk.ours("rooms-clear") == {}
    assert duplex.ours("rooms-clear").keys() < duplex.theirs("inside the space", "IfcSpace").keys()
    # It takes the other rooms for prisms. Their bodies in the files are cut to fit, to within its tolerance.
    deepest = """SELECT max(penetration_depth(a.shape, b.shape)) FROM elements a, elements b
                 WHERE a.global_id = ANY (%(ids)s) AND b.global_id = ANY (%(ids)s)
                   AND a.class = 'IfcSpace' AND b.class <> a.class AND a.long_name <> 'Roof'"""
    for house in (duplex, fzk):
        ids = [key for own in house.reports if "Space Validation\n- " in own["description"] for key in own["ifc_guids"]]
        assert house.database.connection.execute(deepest, {"ids": ids}).fetchone()[0] < 0.03


def test_unallocated(duplex, fzk):
    ours, theirs = (
        duplex.ours("unallocated"),
        duplex.theirs(r"unallocated area is ([\d.]+)", "IfcWallStandardCase", 0.05),
    )
    assert len(ours) == 2 and ours == {key: theirs[key] for key in ours} and fzk.ours("unallocated") == {}


def test_room_doors(duplex, fzk):
    for house in (duplex, fzk):
        assert house.ours("room-doors").keys() == house.theirs("Spaces Must Have Doors", "IfcSpace").keys()


def test_daylight(duplex, fzk):
    [(gallery, percent)] = fzk.theirs(r"windows area is (\d+)%", "IfcSpace", 0.5).items()
    assert {key: 100 * share for key, share in fzk.ours("daylight").items()} == {gallery: percent}
    ours, theirs = duplex.ours("daylight").keys(), duplex.theirs("Enough Window Area", "IfcSpace").keys()
    # This stair well is called a room.
    assert theirs < ours and duplex.names(ours - theirs) == ["Room"]


def test_support(duplex, fzk):
    # It wants a parallel face under a beam. The purlins that it names lie in the gables, and its walls bear in part.
    assert fzk.theirs("Components Below Beams", "IfcBeam") and fzk.ours("support") == duplex.ours("support") == {}


def test_every_room_with_a_door_or_a_stair_has_a_way_out(duplex, fzk):
    assert duplex.ours("escape") == duplex.theirs("no routes to exits", "IfcSpace") and fzk.ours("escape") == {}
