"""FCL and IfcOpenShell, each with its trees built ahead."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fcl
import ifcopenshell
import ifcopenshell.geom
import numpy as np
from numpy.typing import NDArray

Mesh = tuple[NDArray[np.float64], NDArray[np.intp]]


def mesh_of(tin: str) -> Mesh:
    corners = np.array(re.split(r"[(), ]+", tin[tin.index("(") :].strip("()")), dtype=float).reshape(-1, 4, 3)[:, :3]
    vertices, numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return vertices, numbers.reshape(-1, 3)


def fcl_object(mesh: Mesh) -> Any:
    model = fcl.BVHModel()
    model.beginModel(len(mesh[0]), len(mesh[1]))
    model.addSubModel(*mesh)
    model.endModel()
    return fcl.CollisionObject(model, fcl.Transform())


def fcl_distance(a: Any, b: Any) -> float:
    return max(0.0, float(fcl.distance(a, b, fcl.DistanceRequest(), fcl.DistanceResult())))


class IfcOpenShell:
    def __init__(self, path: Path) -> None:
        self.file = ifcopenshell.open(str(path))

    def tessellate(self) -> Iterator[Any]:
        shapes = ifcopenshell.geom.iterator(
            ifcopenshell.geom.settings(), self.file, os.cpu_count(), exclude=["IfcOpeningElement"]
        )
        is_more = shapes.initialize()
        while is_more:
            yield shapes.get()
            is_more = shapes.next()

    def tree(self, shared: Any = None) -> tuple[Any, list[Any]]:
        tree, elements = shared or ifcopenshell.geom.tree(backend="opencascade.trianglebvh"), []
        for shape in self.tessellate():
            tree.add_element(shape)
            elements.append(self.file.by_id(shape.id))
        return tree, elements


def pairs_of(clashes: Any) -> set[frozenset[str]]:
    return {frozenset((clash.a.get_argument(0), clash.b.get_argument(0))) for clash in clashes}
