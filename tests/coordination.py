"""Ducts over beams, and a coordinator who checks them and exchanges BCF about them."""

import re
import uuid
import zipfile
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache

from bcf import bcfxml

from harness import SAMPLE

RULE = """[[rule]]\nname = "Ducts"\na = "class = 'IfcDuctSegment'"\nb = "class = 'IfcBeam'"\ntolerance = 0.001\n"""


@dataclass(frozen=True)
class Duct:
    """It lies across a beam of its own, which runs along x and whose top is at 0."""

    depth: float = 0.01
    x: float = 3
    degrees: float = 90
    system: str = "Supply"
    is_there: bool = True
    is_joined_to_next: bool = False


class Office:
    def __init__(self, database, folder, count=2):
        self.database, self.folder, self.files = database, folder, 0
        self.ducts = [Duct()] * count
        database.pgbody("import", SAMPLE)
        database.run("TRUNCATE elements, elements_objects, elements_links, elements_models")
        database.run(
            """INSERT INTO elements (model, global_id, class, is_a, name, shape)
               SELECT 'steel', lpad(n::text, 22, '3'), 'IfcBeam', '{IfcBeam}', 'Beam ' || n,
                      make_box(0, 3 * n - 0.4, -0.8, 14, 3 * n + 0.4, 0) FROM generate_series(0, %s) n""",
            count - 1,
        )
        (folder / "rules.toml").write_text(RULE)
        for number in range(count):
            self.revise(number)

    def revise(self, number, **changes):
        duct = self.ducts[number] = replace(self.ducts[number], **changes)
        own, following = (f"{n:022}" for n in (number, number + 1))
        self.database.run("DELETE FROM elements WHERE global_id = %s", own)
        self.database.run("DELETE FROM elements_links WHERE least(global_id, other_global_id) = %s", own)
        if duct.is_there:
            self.database.run(
                """INSERT INTO elements (model, global_id, class, is_a, name, systems, shape)
                   VALUES ('hvac', %s, 'IfcDuctSegment', '{IfcDuctSegment,IfcDistributionElement}', %s, %s,
                           translate(rotate(make_box(-1, -0.15, 0, 1, 0.15, 0.3), 'z', %s), %s, %s, %s))""",
                *(own, f"{duct.system} {number}", [duct.system], duct.degrees, duct.x, 3 * number, -duct.depth),
            )
        if duct.is_joined_to_next:
            for ends in [(own, following), (following, own)]:
                self.database.run("INSERT INTO elements_links VALUES ('hvac', %s, 'connects', %s)", *ends)

    def pgbody(self, *words, **options):
        return self.database.pgbody(*words, cwd=self.folder, **options)

    def check(self, *words, status=(0, 1)):
        return self.pgbody("check", "rules.toml", *words, status=status)

    def new_file(self):
        self.files += 1
        return self.folder / f"{self.files}.bcf"

    def send(self, *words):
        path = self.new_file()
        self.check("-o", path, *words)
        return path

    def answer(self, path, about="", **changes):
        return answer(path, self.new_file(), about, **changes)

    def review(self, path, *words, **options):
        return self.pgbody("review", path, *words, **options)

    def column(self, name):
        """For each beam, of the finding that is there if any is."""
        return self.database.column(
            f"SELECT DISTINCT ON (b_name) {name} FROM elements_findings ORDER BY b_name, status = 'resolved'"
        )

    def accept(self, number):
        self.database.run(
            "UPDATE elements_findings SET status = 'accepted' WHERE b_name = %s AND status <> 'resolved'",
            f"Beam {number}",
        )


@cache
def loaded(path):
    """Another program reads topics only as long as their archive is held."""
    return bcfxml.load(path)


def markups(path):
    with zipfile.ZipFile(path) as archive:
        return [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]


def answer(path, target, about="", *, status=None, comment=None, keeps_description=True, change=str):
    """The topics of a BCF 2.1 file that hold some words, as another program writes them back."""
    now = datetime.now(UTC).isoformat()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name.endswith("markup.bcf"):
                content = content.decode()
                if about not in content:
                    continue
                content = re.sub("(?<=<ModifiedDate>)[^<]*", now, content)
                if status:
                    content = re.sub('(?<=TopicStatus=")[^"]*', status, content)
                if comment:
                    tags = f"<Date>{now}</Date><Author>site</Author><Comment>{comment}</Comment>"
                    content = content.replace("</Topic>", f'</Topic><Comment Guid="{uuid.uuid4()}">{tags}</Comment>')
                if not keeps_description:
                    content = re.sub("(?s)<Description>.*</Description>", "", content)
                content = change(content)
            new.writestr(name, content)
    return target
