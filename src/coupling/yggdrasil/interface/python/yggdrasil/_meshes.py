"""Meshes: for each kind of element, a list of dicts of its properties."""

import math
from copy import deepcopy
from typing import Any

_NAMES = {"vertices": "vertex", "v": "vertex", "faces": "face", "f": "face", "edges": "edge", "l": "edge"}
_AXES, _COLOURS = ("x", "y", "z"), ("red", "green", "blue")


def _fan(corners: list) -> list[tuple]:
    """A face's triangles."""
    return [(corners[0], corners[at], corners[at + 1]) for at in range(1, len(corners) - 1)]


def _area(a: list, b: list, c: list) -> float:
    u, v = ([end[axis] - a[axis] for axis in range(3)] for end in (b, c))
    return math.hypot(*(u[axis - 2] * v[axis - 1] - u[axis - 1] * v[axis - 2] for axis in range(3))) / 2


def _shifted(index: Any, by: int) -> Any:
    return [_shifted(one, by) for one in index] if isinstance(index, list) else None if index is None else index + by


class _Mesh(dict):
    form = ""
    # The number of the first vertex in arrays. In dicts it is 0.
    _first = 0

    def __init__(self, *args: Any, **elements: Any):
        super().__init__({_NAMES.get(kind, kind): items for kind, items in dict(*args, **elements).items()})
        if "face" in self:
            self["face"] = [face if isinstance(face, dict) else {"vertex_index": list(face)} for face in self["face"]]

    def __missing__(self, kind: str) -> list:
        if kind not in _NAMES:
            raise KeyError(kind)
        return self[_NAMES[kind]]

    @classmethod
    def from_dict(cls, elements: dict) -> Any:
        return cls(elements)

    @classmethod
    def _from_lists(cls, places: Any, faces: Any, first: int = 0) -> Any:
        vertices = [{axis: float(place[at]) for at, axis in enumerate(_AXES)} for place in places]
        # Rows of faces with fewer corners than the others are filled up with -1.
        return cls(vertex=vertices, face=[[int(index) - first for index in face if index >= first] for face in faces])

    @classmethod
    def from_array_dict(cls, arrays: dict) -> Any:
        arrays = {_NAMES.get(kind, kind): array for kind, array in arrays.items()}
        mesh = cls._from_lists(arrays["vertex"], arrays.get("face", []), cls._first)
        if "vertex_colors" in arrays:
            mesh.add_colors("vertex", arrays["vertex_colors"])
        return mesh

    @classmethod
    def from_mesh(cls, rows: Any, prune_duplicates: bool = False) -> Any:
        """From x, y and z of each corner of each face."""
        faces = [[tuple(row[at : at + 3]) for at in range(0, len(row), 3)] for row in rows]
        places = [place for face in faces for place in face]
        if not prune_duplicates:
            numbers = iter(range(len(places)))
            return cls._from_lists(places, [[next(numbers) for _ in face] for face in faces])
        known = {place: at for at, place in enumerate(dict.fromkeys(places))}
        return cls._from_lists(known, [[known[place] for place in face] for face in faces])

    @classmethod
    def from_trimesh(cls, source: Any) -> Any:
        mesh = cls._from_lists(source.vertices.tolist(), source.faces.tolist())
        if getattr(source.visual, "kind", None) == "vertex":
            mesh.add_colors("vertex", source.visual.vertex_colors)
        return mesh

    def as_array_dict(self) -> dict:
        import numpy

        faces = [[index + self._first for index in face["vertex_index"]] for face in self.get_elements("face")]
        width = max(map(len, faces), default=3)
        arrays = {
            "vertex": numpy.array([[vertex[axis] for axis in _AXES] for vertex in self.get_elements("vertex")], float),
            "face": numpy.array([face + [-1] * (width - len(face)) for face in faces], "int32").reshape(-1, width),
        }
        if colours := self.get_colors("vertex"):
            arrays["vertex_colors"] = numpy.array([list(colour.values()) for colour in colours])
        return arrays

    def as_trimesh(self, **options: Any) -> Any:
        import trimesh

        arrays = self.as_array_dict()
        triangles = [triangle for face in self.get_elements("face") for triangle in _fan(face["vertex_index"])]
        options = {"vertex_colors": arrays.get("vertex_colors"), "process": False, **options}
        return trimesh.Trimesh(vertices=arrays["vertex"], faces=triangles, **options)

    def as_mesh(self) -> list:
        return self.mesh

    def as_dict(self) -> dict:
        return dict(self)

    def get_elements(self, kind: str) -> list:
        return self.get(_NAMES.get(kind, kind), [])

    def add_elements(self, kind: str, elements: list) -> None:
        self.setdefault(_NAMES.get(kind, kind), []).extend(elements)

    def count_elements(self, kind: str) -> int:
        return len(self.get_elements(kind))

    def add_colors(self, kind: str, colours: Any) -> None:
        elements = self.get_elements(kind)
        if len(colours) != len(elements):
            raise ValueError(f"there are {len(colours)} colours for {len(elements)} elements")
        for at, colour in enumerate(colours):
            parts = colour if isinstance(colour, dict) else {name: colour[part] for part, name in enumerate(_COLOURS)}
            elements[at].update({name: int(parts[name]) for name in _COLOURS})

    def get_colors(self, kind: str) -> list:
        return [{name: one[name] for name in _COLOURS} for one in self.get_elements(kind) if "red" in one]

    def append(self, other: dict) -> None:
        """Adds another's elements, whose indices still lead to its own vertices."""
        shifts = dict.fromkeys(("vertex_index", "vertex1", "vertex2"), self.nvert)
        shifts.update(texture_index=self.count_elements("vt"), normal_index=self.count_elements("vn"))
        for kind, elements in deepcopy(dict(type(self)(other))).items():
            for element in elements:
                for key in shifts.keys() & element if isinstance(element, dict) else ():
                    element[key] = _shifted(element[key], shifts[key])
            self.add_elements(kind, elements)

    def merge(self, others: Any, no_copy: bool = False) -> Any:
        merged = self if no_copy else deepcopy(self)
        for other in [others] if isinstance(others, dict) else others:
            merged.append(other)
        return merged

    @property
    def areas(self) -> list[float]:
        corners = ([row[at : at + 3] for at in range(0, len(row), 3)] for row in self.mesh)
        return [sum(_area(*triangle) for triangle in _fan(face)) for face in corners]

    @property
    def nvert(self) -> int:
        return self.count_elements("vertex")

    @property
    def nface(self) -> int:
        return self.count_elements("face")

    @property
    def bounds(self) -> tuple:
        places = self.as_array_dict()["vertex"]
        return places.min(axis=0), places.max(axis=0)

    @property
    def mesh(self) -> list:
        """For each face, x, y and z of each corner."""
        corners = ([self["vertex"][index] for index in face["vertex_index"]] for face in self["face"])
        return [[corner[axis] for corner in face for axis in _AXES] for face in corners]


class PlyDict(_Mesh):
    form = "ply"


class ObjDict(_Mesh):
    form = "obj"
    _first = 1
