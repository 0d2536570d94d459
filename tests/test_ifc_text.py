"""The records and the units of an IFC file: odd ones are read, and none is lost unnoticed."""

import math
import random

import pytest

from small_ifc import BEAM, point


def test_units(beam):
    feet_of_inches = {
        3: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'Fuss',#30)",
        30: "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(12.),#31)",
        31: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'Zoll',#32)",
        32: "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#33)",
        33: "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
    }
    none = {2: "IFCUNITASSIGNMENT((#4))"}
    foot = {3: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#30)", 31: BEAM[3]}
    inch = {3: "IFCCONVERSIONBASEDUNITWITHOFFSET($,.LENGTHUNIT.,'inch',#30,0.)", 31: BEAM[3]}
    factor = "IFCMEASUREWITHUNIT(IFCRATIOMEASURE({}),#31)".format
    for changes, options, metres, note in [
        (foot | {30: factor(1200 / 3937)}, [], 1200 / 3937, "loaded 2"),
        (foot | {30: factor(304.8)}, [], 0.3048, "loaded 2"),
        (inch | {30: factor(0.0254)}, [], 0.0254, "loaded 2"),
        ({3: "ifcsiunit(*,.lengthunit.,.centi.,.metre.)"}, [], 0.01, "loaded 2"),
        ({3: "IFCCONTEXTDEPENDENTUNIT($,.LENGTHUNIT.,'module')"}, ["--unit", "dm"], 0.1, "loaded 2"),
        ({1: point(0, 0)}, ["--unit", "dm"], 0.1, "loaded 2"),
        (none | {2**32 - 1: point(0, 0)}, ["--unit", "dm"], 0.1, "loaded 2"),
        (feet_of_inches, [], 0.3048, "loaded 2"),
        (none, [], 1, "metres are assumed"),
        (none, ["--unit", "cm"], 0.01, "loaded 2"),
        ({}, ["--unit", "cm"], 1, "--unit does not apply"),
    ]:
        assert note in beam.load(changes, *options)
        assert beam.ask("zmax(bbox(shape))") == pytest.approx(3 * metres, rel=3e-7), changes


def test_angles_in_a_unit_that_is_defined_by_another(beam):
    gon = {
        4: "IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'GON',#30)",
        30: "IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.9),#31)",
        31: "IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'DEGREE',#32)",
        32: f"IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE({math.radians(1)}),#33)",
        33: BEAM[4],
    }
    axis = {34: "IFCAXIS1PLACEMENT(#35,#36)", 35: point(-2, 0, 0), 36: "IFCDIRECTION((0.,1.,0.))"}
    beam.load(gon | axis | {11: "IFCREVOLVEDAREASOLID(#10,#7,#34,100.)"})
    assert beam.ask("volume(shape)") == pytest.approx(2 * math.pi, rel=0.002)


@pytest.mark.parametrize("width", [3, 7, 30])
def test_lines_may_break_anywhere(beam, width):
    def wrapped(text):
        start, end = text.index("#1="), text.rindex("ENDSEC")
        lines = [text[at : min(at + width, end)] for at in range(start, end, width)]
        return text[:start] + "\r\n".join(lines) + text[end:]

    beam.load({3: "IFCSIUNIT(*,.LENGTHUNIT.,.DECI.,.METRE.)"}, edit=wrapped)
    assert beam.ask("volume(shape)") == pytest.approx(0.006)
    assert beam.ask("global_id") == "0000000000000000000002"


def test_strings_and_comments_may_look_like_records(beam):
    for old, new in [
        ("#15=", "#80=IFCPROPERTYSINGLEVALUE('Note',$,\nIFCTEXT('bars: #4=12mm; #5=16mm'),$);#15="),
        ("#15=", "#80=(IFCNAMEDUNIT(*,.AREAUNIT.)IFCSIUNIT($,.SQUARE_METRE.));#15="),
        ("'Beam',", "'Beam'\n/* it's #13=IFCX(); #77=IFCY(); */\n,"),
        ("#14=", "/*/ #77=IFCSLAB(); */#14 /**/ ="),
        ("END-ISO-10303-21;", "END-ISO-10303-21;\nSIGNATURE;\n" + "QUJD" * 2000 + "==\nENDSEC;"),
        ("HEADER;", "HEADER;FILE_NAME('ENDSEC; a=b=c');"),
        ("HEADER;", "HEADER;/*\nDATA; #1=2 */"),
    ]:
        assert "loaded 2" in beam.load({}, edit=lambda text, old=old, new=new: text.replace(old, new))
        assert beam.ask("volume(shape)") == pytest.approx(6)


def test_section_sign_is_written_with_an_apostrophe(beam):
    for written, meant in [(r"\S\' 5", "§ 5"), (r"\S\'' 5", "§ 5"), (r"5\S\'", "5§"), (r"5\S\''", "5§")]:
        beam.load({14: BEAM[14].replace("'Beam'", f"'{written}'")})
        assert beam.database.value("SELECT name FROM elements WHERE class = 'IfcBeam'") == meant


def test_damage_loses_no_element_unnoticed(beam):
    """A few wrong signs in the beam's record: both elements are loaded or named, or the file is refused."""
    chance = random.Random(1)

    def damaged(text):
        start, end = text.index("#14="), text.index("#15=")
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(start, end)
            text = text[:at] + chance.choice(["'", "''", "\\S\\", ";", "/*", "*/", "(", ")", "=", "#"]) + text[at:]
        return text

    for _ in range(60):
        summary = beam.load({}, "--model", "m", edit=damaged, status=None)
        assert "malformed" in summary or "IfcWall" in summary and "BEAM" in summary.upper(), beam.path.read_text()


def test_no_record_is_lost_unnoticed(beam):
    beam_line = 5 + 14
    for old, new, message in [
        ("'Beam'", "'Beam 6' long'", f"malformed at line {beam_line}"),
        ("'Wall'", "'Wall 6' long'", f"malformed at line {beam_line + 1}"),
        ("#13,$,$);", "#13,$,$)", f"malformed at line {beam_line}"),
        ("'0000", "''0000", "malformed at line 6"),
        ("'Beam'", "'Beam 6' x 8' long'", f"malformed at line {beam_line}"),
        ("IFCBEAM", "IFC BEAM", f"malformed at line {beam_line}"),
        ("#14=", "#1 4=", f"malformed at line {beam_line}"),
        ("#14=", "'#14='", f"malformed at line {beam_line}"),
        ("#14=IFCBEAM('", "#14=(IFCBEAM(')", f"malformed at line {beam_line}"),
        ("#14=", "14=", f"malformed at line {beam_line}"),
        ("#14=", f"#{2**32}=", f"record at line {beam_line} is over 4294967295"),
        (BEAM[14], "(IFCBEAM($)IFCPRODUCT(#9,#13))", f"line {beam_line} is a complex instance"),
    ]:
        assert message in beam.load({}, edit=lambda text, old=old, new=new: text.replace(old, new), status=2)
    assert "loaded 2" in beam.load({}, edit=lambda text: text.replace("#15=", "/* #15=IFCSLAB(); */ #15="))


def test_what_is_skipped_is_named(beam):
    summary = beam.load({14: BEAM[14].replace("IFCBEAM", "IFCSKYHOOK")})
    assert (
        "skipped 1 whose body could not be built" in summary and 'IFCSKYHOOK 0000000000000000000002 "Beam"' in summary
    )
    summary = beam.load({14: BEAM[14].replace("#13", "$")})
    assert "skipped 1 with neither a 3D body nor parts" in summary and '"Beam"' in summary


def test_list_of_points_in_any_spelling(beam):
    mesh = {
        12: "IFCSHAPEREPRESENTATION(#5,'Body','Tessellation',(#30))",
        30: "IFCTRIANGULATEDFACESET(#31,$,.T.,((1,3,2),(1,2,4),(1,4,3),(2,3,4)),$)",
    }
    for spelling in [
        "(((0.,0.,0.),(1.,0.,0.),(0.,2.,0.),(0.,0.,3.)))",
        "(((0.,0.,-0.),(+1.,0,0),(0.,0.2E1,0.),(0.,0.,30.E-1)),$)",
        "(((0., 0., 0.), (1., 0., 0.), (0., 2., 0.), (0., 0., 3.)))",
        "(((0.,0.),(1.,0.),(0.,2.),(0.,0.,3.)),('a','b','c','d'))",
    ]:
        beam.load(mesh | {31: f"IFCCARTESIANPOINTLIST3D{spelling}"})
        assert beam.ask("volume(shape)") == pytest.approx(1), spelling
    overlong = "IFCCARTESIANPOINTLIST3D(((0.,0.,0.,1.),(1.,0.,0.),(0.,2.,0.),(0.,0.,3.)))"
    assert "has 4 coordinates" in beam.load(mesh | {31: overlong}, status=None)
