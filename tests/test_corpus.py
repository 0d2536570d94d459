"""Public models through `pgbody import`, against the answers of other programs."""

import csv
import gzip
from collections import Counter

import pytest

from conftest import Database

BOX = ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"]
MODELS = {"duplex": "Duplex_A_20110907", "office": "Office_A_20110811", "fzk-haus": "AC20-FZK-Haus"}


@pytest.fixture(scope="module")
def corpus(server, data):
    database = Database(server)
    database.summary = database.pgbody("import", *(data / "corpus" / "ifc").iterdir())
    database.run(
        """CREATE TABLE bodies (model text, global_id text, class text, volume float8, diameter float8, shape body);
           CREATE TABLE pairs (model text, a text, b text, distance float8, maxdist float8, relation text,
               shared float8)"""
    )
    for name, model in MODELS.items():
        for table in ("bodies", "pairs"):
            with database.connection.cursor().copy(f"COPY {table} FROM STDIN CSV") as copy:
                lines = (
                    gzip.decompress((data / "reference" / f"{name}.{table}.csv.gz").read_bytes()).decode().splitlines()
                )
                copy.write("".join(f"{model},{line}\n" for line in lines[1:]))
    database.run("ANALYZE")
    yield database
    database.connection.close()


def test_reference_pairs_in_sql(corpus):
    assert corpus.rows(
        """SELECT count(*), count(*) FILTER (WHERE abs((x.shape <-> y.shape) - distance) > 1e-7
                                               OR abs(maxdist(x.shape, y.shape) - maxdist) > 1e-7
                                               OR relate(x.shape, y.shape) <> relation)
           FROM pairs JOIN bodies x ON x.global_id = a JOIN bodies y ON y.global_id = b"""
    ) == [(7760, 0)]


def test_every_element_is_there_once(corpus):
    listed = "SELECT model, global_id, class FROM {} WHERE model = ANY (%s) ORDER BY 1, 2"
    expected = corpus.rows(listed.format("bodies"), list(MODELS.values()))
    assert len(expected) == 1228 and corpus.rows(listed.format("elements"), list(MODELS.values())) == expected


def test_imported_relations(corpus):
    assert corpus.rows(
        """SELECT count(*), array_agg((a, b)::text) FILTER (WHERE relate(x.shape, y.shape) <> relation)
           FROM pairs JOIN elements x ON x.global_id = a JOIN elements y ON y.global_id = b
           WHERE relation IS NOT NULL"""
    ) == [(7707, None)]


def test_imported_volumes(corpus):
    assert corpus.rows(
        """SELECT count(*), count(*) FILTER (WHERE NOT is_closed(e.shape) OR abs(volume(e.shape) / volume - 1) > 0.01)
           FROM bodies JOIN elements e USING (global_id) WHERE volume IS NOT NULL"""
    ) == [(1047, 0)]


def test_boxes_of_flat_faced_elements(corpus):
    """Those that have as many facets in both tessellations, once each is rid of needless ones."""
    sides = ", ".join(f"abs({side}(bbox(e.shape)) - {side}(bbox(b.shape)))" for side in BOX)
    assert corpus.rows(
        f"""SELECT count(*) > 1100, max(greatest({sides})) < 1e-6 FROM bodies b JOIN elements e USING (global_id)
            WHERE is_closed(b.shape) AND facet_count(unite(e.shape, e.shape)) = facet_count(unite(b.shape, b.shape))"""
    ) == [(True, True)]


def test_elements_of_many_exporters(db, data):
    with gzip.open(data / "reference" / "exported-elements.csv.gz", "rt") as file:
        rows = list(csv.DictReader(file))
    folder = data / "corpus" / "exported"
    summaries = {name: db.pgbody("import", folder / name, "--model", name) for name in {row["file"] for row in rows}}
    box = ", ".join(f"{side}(bbox(shape))" for side in BOX)
    query = f"SELECT model, global_id, is_closed(shape), volume(shape), ARRAY[{box}] FROM elements"
    found = {(model, global_id): rest for model, global_id, *rest in db.rows(query)}

    def is_right(row, is_closed, volume, sides):
        return (
            (is_closed or row["solid"] != "yes")
            and (not row["volume"] or abs(volume / float(row["volume"]) - 1) <= float(row["volume_tolerance"]))
            and (
                not row["xmin"] or sides == pytest.approx([float(row[s]) for s in BOX], abs=float(row["box_tolerance"]))
            )
        )

    # IfcOpenShell draws the planes of one file's structural analysis, and its sketch of the same planes. They have only
    # 'Reference' topology in a GRAPH_VIEW, or a 'Surface' in a SKETCH_VIEW.
    missing = [row for row in rows if (row["file"], row["global_id"]) not in found]
    assert Counter((row["file"][:9], row["class"]) for row in missing) == {
        ("ISSUE-171", "IfcStructuralSurfaceMember"): 20,
        ("ISSUE-171", "IfcVirtualElement"): 20,
    }
    wrong = [
        row["global_id"]
        for row in rows
        if row not in missing and not is_right(row, *found[row["file"], row["global_id"]])
    ]
    # This slab's cutter has its corners at x = 0 and x = 0.0008 mm, and ends 0.001 mm from the slab's face. The
    # reference's box holds the skin of under a micrometre that is left between the two.
    slab = "1NwZ8X001Sw34qDpGvEJGu"
    # This covering has an open face, half a millimetre wide.
    covering = "2idEjti6zFIgYm2tBrhV$n"
    assert len(rows) == 6647 and sorted(wrong) == [slab, covering] and covering in summaries["ROOT-Vebo.ifczip"]


def test_pipes_without_ends_get_them(db, data):
    summary = db.pgbody("import", data / "corpus" / "large" / "services.ifczip")
    assert "closed the ends of" in summary
    assert db.value("SELECT count(*) FROM elements WHERE 'IfcFlowSegment' = ANY (is_a) AND NOT is_closed(shape)") == 0


def test_only_lamps_with_a_flat_cord_stay_open(corpus):
    assert corpus.rows("SELECT left(name, 15), count(*) FROM elements WHERE NOT is_closed(shape) GROUP BY 1") == [
        ("M_Pendant Light", 8)
    ]
    assert "8 are not closed" in corpus.summary


def test_main_query_uses_the_index(corpus):
    query = """SELECT r.name, count(*) FROM elements r JOIN elements f ON within(f.shape, r.shape)
               WHERE r.class = 'IfcSpace' AND r.model = 'Duplex_A_20110907' GROUP BY 1"""
    assert "elements_shape_idx" in corpus.plan(query)
    contents = corpus.rows(
        """SELECT room.name, count(*) FROM pairs, elements room, elements thing
           WHERE pairs.model = 'Duplex_A_20110907' AND room.class = 'IfcSpace' AND relation IN ('within', 'contains')
             AND ARRAY[room.global_id, thing.global_id] = CASE relation WHEN 'within' THEN ARRAY[b,
                 a] ELSE ARRAY[a, b] END
             AND room.model = pairs.model AND thing.model = pairs.model GROUP BY 1"""
    )
    found = dict(corpus.rows(query))
    assert len(contents) > 3 and all(found[room] >= count for room, count in contents)


def test_models_of_one_project_line_up(corpus, data, bare):
    stray = """SELECT count(*) FROM elements e WHERE model = %s AND NOT EXISTS (
                   SELECT FROM elements o WHERE o.model = %s AND is_closer(o.shape, e.shape, 0.01))"""
    assert corpus.value(stray, "Duplex_Electrical_20121207", "Duplex_A_20110907") == 0
    markers = """SELECT relate(a.shape, b.shape) FROM elements a JOIN elements b USING (global_id)
                 WHERE a.model = 'PCERT-Building-Hvac' AND b.model = 'PCERT-Building-Architecture'"""
    assert corpus.column(markers) == ["equal"] * 2
    # The file's map conversion turns by 60 degrees and moves by these metres.
    bare.pgbody("import", data / "corpus" / "ifc" / "PCERT-Building-Hvac.ifc", "--map-coordinates")
    expected = (
        "SELECT translate(rotate(shape, 'z', 60), 729013.3488297004, 9063992.684697363, 1.3) FROM "
        "elements WHERE model = 'PCERT-Building-Hvac' AND class = 'IfcDuctSegment'"
    )
    assert bare.value(
        "SELECT equal(shape, %s, 1e-6) FROM elements WHERE class = 'IfcDuctSegment'", corpus.value(expected)
    )


def test_every_cad_file_loads_or_says_why(bare, data):
    for path in sorted(path for folder in ("dxf", "mesh") for path in (data / "corpus" / folder).iterdir()):
        is_all_acis = path.name == "ezdxf_3dsolids.dxf"
        output = bare.pgbody("import", path, "--unit", "m", status=2 if is_all_acis else 0)
        assert ("left out ACIS solids" if is_all_acis else "loaded") in output
        if not is_all_acis:
            read = bare.column(f"SELECT shape FROM read_{path.suffix[1:]}(%s)", path.read_bytes())
            assert read == bare.column("SELECT shape FROM elements WHERE model = %s ORDER BY id", path.stem)


def test_dwg_gives_what_its_dxf_twin_does(bare, data):
    for format in ("dwg", "dxf"):
        bare.pgbody("import", data / "corpus" / "dwg" / f"example_2018.{format}", "--model", format)
    query = """SELECT layer, kind(shape), round(area(shape)::numeric, 6), round(diameter(shape)::numeric, 6)
               FROM elements WHERE model = %s ORDER BY 1, 2, 3, 4"""
    assert bare.rows(query, "dwg") == bare.rows(query, "dxf") != []


def test_electrical_against_architecture(corpus, tmp_path):
    sets = ["--a", "model = 'Duplex_Electrical_20121207'", "--b", "model = 'Duplex_A_20110907'"]
    assert "rooms were left out" in corpus.pgbody("clash", *sets, "-o", tmp_path / "report.csv", status=1)
    rows = list(csv.DictReader((tmp_path / "report.csv").open()))
    corpus.run("SET enable_indexscan = off; SET enable_bitmapscan = off")
    expected = corpus.rows(
        """SELECT a.global_id, b.global_id FROM elements a, elements b
           WHERE a.model = 'Duplex_Electrical_20121207' AND b.model = 'Duplex_A_20110907'
             AND 'IfcSpace' NOT IN (a.class, b.class) AND relate(a.shape, b.shape) NOT IN ('disjoint', 'touch')"""
    )
    corpus.run("RESET ALL")
    assert len(rows) > 20 and sorted((row["a_global_id"], row["b_global_id"]) for row in rows) == sorted(expected)
    assert all(row["a_name"] and row["b_name"] and row["a_storey"] and float(row["depth"]) > 0 for row in rows)
