"""A small IFC file of one beam and one wall, whose records a test can change."""


def point(*coordinates):
    return f"IFCCARTESIANPOINT(({','.join(str(float(value)) for value in coordinates)}))"


def representation(identifier, kind, item):
    return f"IFCSHAPEREPRESENTATION(#5,'{identifier}','{kind}',(#{item}))"


def polyline(*corners):
    numbers = range(100, 100 + len(corners))
    points = {number: point(*corner) for number, corner in zip(numbers, corners, strict=True)}
    return {30: f"IFCPOLYLINE(({','.join(f'#{number}' for number in numbers)}))"} | points


BEAM = {
    1: "IFCPROJECT('0000000000000000000001',$,'P, (''one'')',$,$,$,$,(#5),#2)",
    2: "IFCUNITASSIGNMENT((#3,#4))",
    3: "IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)",
    4: "IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)",
    5: "IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#7,$)",
    6: point(0, 0, 0),
    7: "IFCAXIS2PLACEMENT3D(#6,$,$)",
    8: "IFCDIRECTION((0.,0.,1.))",
    9: "IFCLOCALPLACEMENT($,#7)",
    10: "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,2.)",
    11: "IFCEXTRUDEDAREASOLID(#10,#7,#8,3.)",
    12: representation("Body", "SweptSolid", 11),
    13: "IFCPRODUCTDEFINITIONSHAPE($,$,(#12))",
    14: "IFCBEAM('0000000000000000000002',$,'Beam',$,$,#9,#13,$,$)",
    15: "IFCWALL('0000000000000000000003',$,'Wall',$,$,#9,#16,$,$)",
    16: "IFCPRODUCTDEFINITIONSHAPE($,$,(#17))",
    17: representation("Body", "CSG", 18),
    18: "IFCCSGSOLID(#19)",
    19: "IFCBLOCK(#7,1.,1.,1.)",
}
MAPPED = {
    12: representation("Body", "MappedRepresentation", 20),
    20: "IFCMAPPEDITEM(#21,#22)",
    21: "IFCREPRESENTATIONMAP(#7,#23)",
    22: "IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#6,$,$)",
    23: BEAM[12],
}


class Beam:
    def __init__(self, database, path):
        self.database, self.path = database, path

    def load(self, changes, *options, edit=str, status=0):
        records = "".join(f"#{number}={record};\n" for number, record in (BEAM | changes).items())
        head = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"
        self.path.write_text(edit(f"{head}{records}ENDSEC;\nEND-ISO-10303-21;\n"))
        return self.database.pgbody("import", self.path, *options, status=status)

    def ask(self, expression):
        return self.database.value(f"SELECT {expression} FROM elements WHERE name = 'Beam' AND is_closed(shape)")
