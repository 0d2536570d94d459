"""Severities, folds, titles and reports of a check without a file of rules."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from harness import HOUSE
from sketch import Sketch

GROUPS = """SELECT g.severity, count(*) FROM elements_groups g
            WHERE id IN (SELECT group_id FROM elements_findings WHERE status <> 'resolved') GROUP BY 1"""
SHARED_TITLES = "SELECT group_title FROM elements_findings GROUP BY 1 HAVING count(DISTINCT group_id) > 1"


def load(database, folder, *sketches):
    for sketch in sketches:
        (folder / f"{sketch.name}.ifc").write_text(sketch.text())
        database.pgbody("import", folder / f"{sketch.name}.ifc")


def severities(database):
    return dict(
        database.rows(
            "SELECT least(a_name, b_name) || ' in ' || greatest(a_name, b_name), severity FROM elements_findings"
        )
    )


def one_model():
    house = Sketch("House")
    house.storey("Ground", 0)
    house.grid({"1": 0, "2": 10, "3": 20}, {"A": 0, "B": 10})
    house.block("IfcBeam", "steel", (0, 0, 3), (20, 0.3, 3.4))
    for x, name, depth in [(1, "Deep", 0.03), (9, "Shallow", 0.02), (19, "Grazing", 0.002)]:
        house.block("IfcDuctSegment", name, (x, -1, 2.7 + depth), (x + 0.4, 1, 3 + depth))
    for y, name, bears in [(5, "partition", ".F."), (9, "bearing", ".T.")]:
        wall = house.block("IfcWall", name, (0, y, 0), (20, y + 0.2, 3))
        house.describe(wall, "Pset_WallCommon", "LoadBearing", f"IFCBOOLEAN({bears})")
        house.block("IfcPipeSegment", "Pipe", (18, y - 1, 2), (18.1, y + 1, 2.1))
        for x in range(3):
            house.block("IfcOutlet", f"Socket {x}", (x + 1, y - 0.01, 0.3), (x + 1.1, y + 0.04, 0.4))
    house.block("IfcPlate", "web", (12, 2, 3), (14, 2.004, 3.4))
    house.block("IfcCableSegment", "Cable", (13, 1, 3.2), (13.004, 3, 3.204))
    return house


def test_trades_size_and_load_decide_within_one_model(bare, tmp_path):
    load(bare, tmp_path, one_model())
    output = bare.pgbody("check", status=1)
    sockets = {f"Socket {x} in {wall}": "minor" for x in range(3) for wall in ("partition", "bearing")}
    assert severities(bare) == sockets | {
        "Deep in steel": "critical",
        "Shallow in steel": "major",
        "Grazing in steel": "minor",
        "Pipe in partition": "minor",
        "Pipe in bearing": "major",
        # Only 2 mm deep, and right through.
        "Cable in web": "major",
    }
    # Like ducts in one beam are one group, and sockets are folded by the trade of their wall.
    assert dict(bare.rows(GROUPS)) == {"critical": 1, "major": 2, "minor": 4}
    assert re.match(r"12 findings .* 1 critical, 2 major, 4 minor.\n +1 critical new +2 ducts hit beam", output)
    grids = "SELECT array_agg(grid ORDER BY xmin(bbox(point))) FROM elements_findings WHERE 'steel' IN (a_name, b_name)"
    assert bare.value(grids) == ["A/1", "A/2", "A/3"]
    bare.run("UPDATE elements_findings SET status = 'accepted' WHERE severity = 'critical'")
    bare.pgbody("check", "--fail-on", "critical", status=0)


def test_an_open_mesh_has_no_depth_and_is_not_minor_for_that(frame):
    frame.run(
        """INSERT INTO elements (model, class, is_a, name, shape) VALUES
           ('a', 'IfcDuctSegment', '{IfcDuctSegment,IfcFlowSegment,IfcDistributionElement}', 'Tube',
            extrude('LINESTRING(0 0 90,0 1 90,0 1 91,0 0 91,0 0 90)', 4, 0, 0)),
           ('b', 'IfcBeam', '{IfcBeam}', 'Sheet', 'POLYGON((2 -1 89,2 2 89,2 2 90.5,2 -1 90.5,2 -1 89))')"""
    )
    assert "of unknown depth" in frame.pgbody("check", status=1)
    assert severities(frame)["Sheet in Tube"] == "critical"


def test_the_same_part_in_two_models_is_folded_and_what_hits_it_is_not(bare, tmp_path):
    design, supplier, services = Sketch("Design"), Sketch("Supplier"), Sketch("Services")
    for y in range(0, 15, 3):
        design.block("IfcBeam", "Drawn", (0, y, 3), (6, y + 0.3, 3.4))
        supplier.block("IfcBeam", "Made", (0.01, y + 0.005, 3), (5.99, y + 0.305, 3.4))
        supplier.block("IfcPlate", "End plate", (5.99, y - 0.2, 2.8), (6.01, y + 0.5, 3.6))
    supplier.block("IfcBeam", "Across", (2, 20, 3.2), (2.3, 24, 3.6))
    design.block("IfcBeam", "Alone", (0, 22, 3), (6, 22.3, 3.4))
    services.block("IfcPipeSegment", "Within", (1, 0.1, 3.1), (2, 0.2, 3.2))
    load(bare, tmp_path, design, supplier, services)
    bare.pgbody("check", status=1)
    assert severities(bare) == {
        "Drawn in Made": "minor",
        "Drawn in End plate": "minor",
        "Across in Alone": "major",
        "Drawn in Within": "critical",
        "Made in Within": "critical",
    }
    assert dict(bare.rows(GROUPS))["minor"] == 1


def test_copies_make_one_group(bare, data):
    bare.pgbody("import", data / "faults" / "three-copies-and-a-near-copy.ifc")
    bare.pgbody("check", status=1)
    elements = (
        "SELECT count(DISTINCT id) FROM (SELECT group_id, unnest(ARRAY[a_id, b_id]) AS id FROM elements_findings) q"
    )
    assert bare.column(f"{elements} GROUP BY group_id ORDER BY 1") == [2, 3]


def test_the_table_that_init_writes_can_be_edited(bare, tmp_path):
    load(bare, tmp_path, one_model())
    bare.pgbody("check", "--init", cwd=tmp_path)
    rules = tmp_path / "rules.toml"
    assert bare.pgbody("check", rules, "--no-store", status=1) == bare.pgbody("check", "--no-store", status=1)
    text, first = rules.read_text(), '[[grade]]\na = ["provisions"]'
    rules.write_text(
        text.replace(first, f'[[grade]]\na = ["piping"]\nb = ["partitions"]\nseverity = "critical"\n{first}')
    )
    bare.pgbody("check", rules, status=1)
    assert severities(bare)["Pipe in partition"] == "critical"
    rules.write_text(text.replace('a = ["provisions"]', 'a = ["plumbing"]'))
    assert re.search(r'line \d+: no trade or part is called "plumbing"', bare.pgbody("check", rules, status=2))


def test_a_rule_of_ones_own_is_graded_and_not_folded(bare, tmp_path):
    load(bare, tmp_path, one_model())
    rule = "[[rule]]\nname = \"R\"\na = \"class = 'IfcOutlet'\"\nb = \"name = 'partition' OR name = 'bearing'\"\n"
    for keys, expected in [("", {"minor": 2}), ('severity = "major"', {"major": 2})]:
        (tmp_path / "rules.toml").write_text(rule + keys)
        bare.pgbody("check", tmp_path / "rules.toml", status=1)
        assert dict(bare.rows(GROUPS)) == expected
    (tmp_path / "rules.toml").write_text(rule + "fold = true")
    bare.pgbody("check", tmp_path / "rules.toml", status=1)
    assert all(
        title.startswith("Fixtures in walls") for title in bare.column("SELECT group_title FROM elements_findings")
    )


def test_titles_are_true_of_all_findings_and_tell_groups_apart(bare, tmp_path):
    house = Sketch("House")
    for z, storey in [(0, "Lower"), (3, "Upper")]:
        house.storey(storey, z)
        house.block("IfcPipeSegment", "Riser", (30, 0, z), (30.1, 0.1, z + 3))
        house.block("IfcBeam", "Beam", (29, -0.1, z + 2), (31, 0.2, z + 2.4))
        for x in (0, 5):
            house.block("IfcDuctSegment", "Duct", (x, -1, z + 2), (x + 0.3, 1, z + 2.3))
            house.block("IfcBeam", "Beam", (x - 1, 0, z + 2.2), (x + 1, 0.3, z + 2.6))
    load(bare, tmp_path, house)
    bare.pgbody("check", status=1)
    titles = bare.column("SELECT title FROM elements_groups")
    assert len(set(titles)) == len(titles) == 5 and "Pipe run of 2 parts hits 2 beams" in titles
    bare.pgbody("check", status=1)
    assert sorted(bare.column("SELECT title FROM elements_groups")) == sorted(titles)


def test_the_report_can_be_filtered_sorted_and_searched(bare, tmp_path):
    load(bare, tmp_path, one_model())
    bare.pgbody("check", "-o", tmp_path / "a.html", status=1)
    with sync_playwright() as playwright:
        page, errors = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(), []
        page.on("pageerror", errors.append)
        page.goto((tmp_path / "a.html").as_uri())
        shown = page.locator("section:visible h3")
        assert shown.count() == 7 and shown.first.inner_text().startswith("No. 1 critical new 2 ducts hit beam")
        assert "Ground · grid A/1, A/2" in page.locator("section").first.inner_text()
        page.select_option("[name=sort]", "by count")
        assert "Fixtures in walls" in shown.first.inner_text()
        page.select_option("[name=severity]", "minor")
        assert shown.count() == 4
        page.click(".matrix button[value='structure and ventilation']")
        assert shown.count() == 1 and "less than 3 mm" in shown.inner_text()
        page.select_option("[name=severity]", "")
        page.fill("[name=search]", "grazing")
        assert shown.count() == 1 and page.locator("output").inner_text() == "1 of 7 groups" and not errors


def test_the_sample_house_has_its_pipe_in_a_beam(bare):
    bare.pgbody("import", HOUSE)
    assert "1 critical" in bare.pgbody("check", status=1)


def test_the_clinic(bare, data):
    bare.pgbody("import", *(data / "corpus" / "large").glob("clinic-*"))
    assert len(bare.pgbody("check", status=1).splitlines()) <= 24
    groups = dict(bare.rows(GROUPS))
    assert groups["critical"] <= 150 and groups["minor"] <= 100 and sum(groups.values()) <= 700
    through_frame = """SELECT DISTINCT severity FROM elements_findings WHERE size > 0.025
                       AND ARRAY[a_class, b_class] && '{IfcBeam,IfcColumn}'
                       AND 'IfcFlowSegment' IN (a_class, b_class)"""
    assert bare.column(through_frame) == ["critical"] and not bare.rows(SHARED_TITLES)
    pairs = "SELECT count(*) FROM elements a JOIN elements b ON a.model < b.model AND clashes(a.shape, b.shape)"
    assert bare.value("SELECT count(*) FROM elements_findings WHERE a_model <> b_model") == bare.value(pairs)


def test_the_housing_project(bare, data, tmp_path):
    makers = ("ROOT", "BALKONHEKKEN", "BERNTS", "GEELEN", "MULTICOM", "XELLA", "Schependomlaan")
    files = [file for folder in ("exported", "ifc") for file in (data / "corpus" / folder).iterdir()]
    bare.pgbody("import", *(file for file in files if file.name.startswith(makers)))
    assert len(bare.pgbody("check", "-o", tmp_path / "a.bcf", status=1).splitlines()) <= 24
    assert sum(dict(bare.rows(GROUPS)).values()) <= 100 and not bare.rows(SHARED_TITLES)
    bare.pgbody("review", tmp_path / "a.bcf")
    assert bare.column("SELECT DISTINCT status FROM elements_findings") == ["new"]


def test_what_only_lies_in_or_round_something_is_not_the_same_part(bare, tmp_path):
    one, other = Sketch("One"), Sketch("Other")
    one.block("IfcColumn", "column", (0, 0, 0), (0.3, 0.3, 3))
    other.block("IfcBuildingElementProxy", "Air handler", (-1, -1, 0), (1, 1, 2.5))
    one.block("IfcWall", "uncut wall", (10, 0, 0), (16, 0.3, 3))
    other.filling(
        "IfcDoor", "Door", other.block("IfcWall", "Cut wall", (10, 0, 0), (16, 0.3, 3)), (11, 0, 0), (12, 0.3, 2)
    )
    one.block("IfcDuctSegment", "duct", (20, 0, 3), (26, 0.3, 3.2))
    other.block("IfcCableCarrierSegment", "Tray", (20, 0, 3), (26, 0.3, 3.2))
    one.block("IfcPipeSegment", "pipe", (30, 0, 3), (36, 0.1, 3.1))
    other.block("IfcPipeSegment", "Heating", (30, 0.02, 3), (36, 0.12, 3.1))
    load(bare, tmp_path, one, other)
    bare.pgbody("check", status=1)
    found = severities(bare)
    assert (found.pop("Cut wall in uncut wall"), found.pop("Door in uncut wall")) == ("minor", "critical")
    assert list(found.values()) == ["major"] * 3


def test_a_lowered_severity_lapses_when_the_clash_grows(bare, tmp_path):
    load(bare, tmp_path, one_model())
    bare.pgbody("check", status=1)
    bare.run("UPDATE elements_groups SET severity = 'minor' WHERE severity = 'critical'")
    bare.pgbody("check", "--fail-on", "critical", status=0)
    bare.run("UPDATE elements SET shape = translate(shape, 0, 0, 0.1) WHERE name = 'Deep'")
    assert "its group was set to minor before" in bare.pgbody("check", "--fail-on", "critical", status=1)


def test_own_grades_go_before_the_standard_ones(bare, tmp_path):
    load(bare, tmp_path, one_model())
    rule = '[[rule]]\nname = "R"\na = "true"\nb = "true"\n[[grade]]\na = ["piping"]\nseverity = "critical"'
    (tmp_path / "rules.toml").write_text(rule)
    bare.pgbody("check", tmp_path / "rules.toml", status=1)
    assert severities(bare)["Pipe in partition"] == severities(bare)["Deep in steel"] == "critical"


def section(sketch, kind, name, profile, start, way, across, length):
    axes = sketch.add(
        f"IFCAXIS2PLACEMENT3D({sketch.point(start)},{sketch.direction(*way)},{sketch.direction(*across)})"
    )
    solid = f"IFCEXTRUDEDAREASOLID({sketch.add(profile)},{axes},{sketch.direction(0, 0, 1)},{sketch.length(length)})"
    sketch.product(kind, name, sketch.placement((0, 0, 0)), [sketch.add(solid)])


def test_a_hollow_run_through_a_thin_web_is_critical_and_one_that_grazes_is_not(bare, tmp_path):
    steel, services = Sketch("Steel"), Sketch("Services")
    beam = "IFCISHAPEPROFILEDEF(.AREA.,$,$,0.165,0.31,0.0058,0.0097,$,$,$)"
    duct = "IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,0.4,0.1,0.001,$,$)"
    pipe = "IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,0.055,0.003)"
    section(steel, "IfcBeam", "steel", beam, (0, 0, 3), (1, 0, 0), (0, 1, 0), 8)
    # The beam's top is at 3.155, so the last duct dips 2 mm into it.
    runs = [("Pipe", "Pipe", pipe, 3), ("Duct", "Duct", duct, 3), ("Duct", "Grazing", duct, 3.203)]
    for number, (kind, name, profile, height) in enumerate(runs):
        section(services, f"Ifc{kind}Segment", name, profile, (1 + 2 * number, -1, height), (0, 1, 0), (1, 0, 0), 2)
    load(bare, tmp_path, steel, services)
    assert re.search(r"2.9 mm, or 5\d(.\d)? mm counting the hollow", bare.pgbody("check", status=1))
    assert severities(bare) == {"Pipe in steel": "critical", "Duct in steel": "critical", "Grazing in steel": "minor"}


def test_what_only_dips_into_something_thin_does_not_go_through(bare, tmp_path):
    house = Sketch("House")
    house.block("IfcBeam", "steel", (0, 0, 3), (6, 0.04, 3.4))
    house.block("IfcWindow", "Window", (1, 0, 2), (2, 0.04, 3.017))
    load(bare, tmp_path, house)
    assert "through" not in bare.pgbody("check", status=1) and severities(bare) == {"Window in steel": "major"}


def test_only_overlaps_of_a_usual_size_are_routine(bare, tmp_path):
    house, services = Sketch("House"), Sketch("Services")
    house.block("IfcWall", "partition", (0, 0, 0), (9, 0.1, 3))
    services.block("IfcDuctSegment", "Across", (8.2, -1, 2), (8.8, 1, 2.4))
    services.block("IfcDuctSegment", "Along", (0, -0.25, 1), (8, 0.35, 1.4))
    house.block("IfcWall", "concrete", (0, 10, 0), (8, 10.3, 3))
    services.block("IfcElectricDistributionBoard", "Board", (2, 9.9, 0.2), (3.2, 10.4, 2.2))
    house.block("IfcCovering", "ceiling", (0, 15, 2.7), (8, 20, 2.72))
    services.block("IfcDuctSegment", "Hanging", (0, 16, 2.5), (8, 16.6, 2.9))
    load(bare, tmp_path, house, services)
    bare.pgbody("check", status=1)
    found = severities(bare)
    assert found.pop("Across in partition") == "minor" and list(found.values()) == ["major"] * 3


def test_insulation_is_a_run_only_in_a_model_of_services(bare, tmp_path):
    house, services = Sketch("House"), Sketch("Services")
    house.block("IfcBeam", "beam", (0, 0, 2), (9, 0.3, 2.5))
    house.block("IfcCovering", "Isolierung Wand", (1, -1, 2), (1.6, 1, 2.4))
    services.block("IfcCovering", "Isolierung", (3, -1, 2), (3.6, 1, 2.4))
    services.block("IfcCovering", "Mantel", (5, -1, 2), (5.6, 1, 2.4), tail="$,.INSULATION.")
    services.block("IfcDuctSegment", "Duct", (20, 0, 0), (21, 1, 1))
    load(bare, tmp_path, house, services)
    bare.pgbody("check", status=1)
    assert severities(bare) == {
        "Isolierung Wand in beam": "minor",
        "Isolierung in beam": "critical",
        "Mantel in beam": "critical",
    }


def test_two_parts_that_both_models_draw_still_clash(bare, tmp_path):
    models = Sketch("Design"), Sketch("Frame")
    for model in models:
        model.block("IfcBeam", "Beam", (0, 0, 2), (6, 0.3, 2.5))
        stair = model.block("IfcStairFlight", "stair", (2, -1, 1), (2.8, 2, 3))
        model.describe(stair, "Pset_StairFlightCommon", "LoadBearing", "IFCBOOLEAN(.T.)")
    load(bare, tmp_path, *models)
    bare.pgbody("check", status=1)
    assert severities(bare) == {"Beam in Beam": "minor", "stair in stair": "minor", "Beam in stair": "major"}


def test_a_lowered_severity_lapses_when_the_clash_moves(bare, tmp_path):
    load(bare, tmp_path, one_model())
    bare.pgbody("check", status=1)
    bare.run("UPDATE elements_groups SET severity = 'minor' WHERE severity = 'critical'")
    bare.run("UPDATE elements SET shape = translate(shape, 4, 0, 0) WHERE name = 'Deep'")
    assert "its group was set to minor before" in bare.pgbody("check", "--fail-on", "critical", status=1)


def test_a_verdict_lapses_when_a_partition_comes_to_bear_load(bare, tmp_path):
    load(bare, tmp_path, one_model())
    bare.pgbody("check", status=1)
    bare.run("UPDATE elements_findings SET status = 'accepted'")
    bare.run("""UPDATE elements SET properties = '{"P": {"LoadBearing": true}}' WHERE name = 'partition'""")
    assert "has come to count among the bearing walls" in bare.pgbody("check", status=1)
    assert bare.value("SELECT ARRAY[a_name, b_name] FROM elements_findings WHERE status = 'open'") in (
        ["Pipe", "partition"],
        ["partition", "Pipe"],
    )


@pytest.mark.parametrize(
    ("other", "own", "settled"),
    [
        ("IfcWall", "IfcWall", ["UPDATE elements_findings SET status = 'accepted'"]),
        ("IfcPipeSegment", "IfcMember", ["UPDATE elements_groups SET severity = 'minor'"]),
        (
            "IfcPipeSegment",
            "IfcMember",
            ["UPDATE elements_groups SET severity = 'critical'", "UPDATE elements_findings SET status = 'accepted'"],
        ),
    ],
)
def test_what_people_have_settled_does_not_hide_that_an_element_now_bears_load(bare, tmp_path, other, own, settled):
    one, two = Sketch("One"), Sketch("Two")
    one.describe(one.block(other, "Other", (2, -1, 0), (2.2, 1, 0.2)), "P", "LoadBearing", "IFCBOOLEAN(.T.)")
    two.describe(two.block(own, "Own", (0, 0, -1), (6, 0.3, 1)), "P", "LoadBearing", "IFCBOOLEAN(.F.)")
    load(bare, tmp_path, one, two)
    bare.pgbody("check", status=1)
    bare.run(";".join(settled))
    bare.pgbody("check", "--fail-on", "major", status=0)
    bare.run("""UPDATE elements SET properties = '{"P": {"LoadBearing": true}}' WHERE name = 'Own'""")
    bare.pgbody("check", "--fail-on", "major", status=1)


def test_the_inside_of_a_bend_is_no_hollow(bare, tmp_path):
    house = Sketch("House")
    house.block("IfcColumn", "column", (0.015, 0.015, 0), (0.4, 0.4, 3))
    house.prism("IfcPipeSegment", "Bend", [(0, 0), (1, 0), (1, 0.016), (0.016, 0.016), (0.016, 1), (0, 1)], (2, 2.016))
    load(bare, tmp_path, house)
    assert "hollow" not in bare.pgbody("check", status=1) and severities(bare) == {"Bend in column": "minor"}
