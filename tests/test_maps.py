"""Map conversions that can be read in two ways, or not at all."""

import pytest

from small_ifc import point

MILLIMETRES = {3: "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)"}
FEET = {
    3: "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT',#50)",
    50: "IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#42)",
}


def conversion(scale, unit="$"):
    return {
        40: f"IFCMAPCONVERSION(#5,#41,500000.,5400000.,300.,1.,0.,{scale})",
        41: f"IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,{unit})",
        42: "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)",
    }


def property_sets(unit):
    def value(name, text):
        return f"IFCPROPERTYSINGLEVALUE('{name}',$,{text},$)"

    return {
        40: "IFCPROPERTYSET('0000000000000000000040',$,'EPset_MapConversion',$,(#41,#42))",
        41: value("Eastings", "IFCLENGTHMEASURE(500000.)"),
        42: value("Northings", "IFCLENGTHMEASURE(5400000.)"),
        43: "IFCPROPERTYSET('0000000000000000000043',$,'EPset_ProjectedCRS',$,(#44))",
        44: value("MapUnit", f"IFCIDENTIFIER('{unit}')"),
    }


@pytest.mark.parametrize(
    ("records", "easting", "said"),
    [
        (conversion("$"), 500000, None),
        (MILLIMETRES | conversion("$", "#42"), 500000, None),
        (MILLIMETRES | conversion("0.001", "#42"), 500000, None),
        (MILLIMETRES | conversion("0.0009996"), 500000, "by the scale of its conversion it is 1 m"),
        (MILLIMETRES | conversion("1000."), 500000, "by the scale of its conversion it is 1 m"),
        (MILLIMETRES | conversion("1."), 500, "warning: the map has no unit"),
        (conversion("0.001"), 500000, "warning: the map conversion has a scale of 0.001"),
        (conversion("0.3048"), 500000, "warning: the map conversion has a scale of 0.3048"),
        (FEET | conversion("0.3048"), 500000, "it is 1 m"),
        (conversion("3.28083333333"), 500000 * 1200 / 3937, "it is 0.3048006"),
        (conversion("2.", "#42"), 500000, "warning: the map conversion has a scale of 2"),
        (MILLIMETRES | property_sets("METRE"), 500000, None),
        (property_sets("US survey foot"), 500000 * 1200 / 3937, None),
    ],
    ids=range(13),
)
def test_the_unit_of_the_map(beam, records, easting, said):
    summary = beam.load(records, "--map-coordinates")
    assert beam.ask("xmin(bbox(centroid(shape)))") == pytest.approx(easting, abs=1e-6)
    assert said in summary if said else "map" not in summary


def test_a_site_some_kilometres_from_its_origin_is_not_georeferenced_twice(beam):
    assert "warning" not in beam.load(conversion("$") | {6: point(4000, 0, 0)}, "--map-coordinates")


@pytest.mark.parametrize(
    ("name", "status", "said"),
    [
        ("offset-in-degrees", 2, "gives longitude and latitude in degrees"),
        ("georeferenced-twice", 0, "georeferenced twice"),
        ("offsets-in-mm-labelled-metres", 0, "not on Earth"),
        ("grid-scale-two-km-from-origin", 0, "would move the model by up to 0.8 m"),
    ],
)
def test_what_lands_wrongly_is_said(bare, data, name, status, said):
    path = data / "faults" / f"map-{name}.ifc"
    assert said in bare.pgbody("import", path, "--map-coordinates", status=status)
    assert said not in bare.pgbody("import", path)
