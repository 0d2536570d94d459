"""Small buildings for the ready-made kinds of rule to check."""

import itertools

from pytest import approx

from sketch import Sketch

SITES = {"plain": {}, "turned, far, mm": {"is_in_mm": True, "degrees": 33, "origin": (4000, -7000, 0)}}
numbers = itertools.count()


class Site:
    """Draws buildings, and checks them in a table of their own."""

    def __init__(self, database, folder, options):
        self.database, self.folder, self.options = database, folder, options
        self.table, self.sketches = f"site_{next(numbers)}", []

    def sketch(self, name="Building", *, has_floor=True, **options):
        sketch = Sketch(name, **self.options | options)
        sketch.storey("Ground", 0)
        if has_floor:
            sketch.block("IfcSlab", "Floor", (-5, -5, -0.2), (40, 20, 0))
        self.sketches.append(sketch)
        return sketch

    def check(self, kind, keys=""):
        """For each finding: the names of its elements, what is wrong, and what was measured."""
        for sketch in self.sketches:
            (self.folder / f"{sketch.name}.ifc").write_text(sketch.text())
            self.database.pgbody("import", self.folder / f"{sketch.name}.ifc", "--table", self.table)
        self.sketches.clear()
        (self.folder / "rules.toml").write_text(f'[[rule]]\nname = "R"\nkind = "{kind}"\n{keys}')
        self.output = self.database.pgbody("check", self.folder / "rules.toml", "--table", self.table, status=(0, 1))
        rows = self.database.rows(
            f"""SELECT concat_ws(' ', a_name, seen::jsonb ->> 'aspect', b_name), measured, size, words
                FROM {self.table}_findings WHERE status <> 'resolved'"""
        )
        assert all((size is None or size > 0) and "asked" in words for _, _, size, words in rows)
        assert len({text for text, *_ in rows}) == len(rows)
        return {text: measured for text, measured, *_ in rows}


def found(pairs, margin=0.002):
    return {text: value and approx(value, abs=margin) for text, value in pairs.items()}
