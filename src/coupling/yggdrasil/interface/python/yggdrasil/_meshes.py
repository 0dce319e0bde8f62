"""Meshes: for each kind of element, a list of dicts of its properties."""

from typing import Any

_NAMES = {"vertices": "vertex", "v": "vertex", "faces": "face", "f": "face", "edges": "edge", "l": "edge"}


class _Mesh(dict):
    form = ""

    def __init__(self, *args: Any, **elements: Any):
        super().__init__({_NAMES.get(kind, kind): items for kind, items in dict(*args, **elements).items()})

    def __missing__(self, kind: str) -> list:
        if kind not in _NAMES:
            raise KeyError(kind)
        return self[_NAMES[kind]]

    @classmethod
    def from_dict(cls, elements: dict) -> Any:
        return cls(elements)

    def as_dict(self) -> dict:
        return dict(self)

    def get_elements(self, kind: str) -> list:
        return self.get(_NAMES.get(kind, kind), [])

    def add_elements(self, kind: str, elements: list) -> None:
        self.setdefault(_NAMES.get(kind, kind), []).extend(elements)

    def count_elements(self, kind: str) -> int:
        return len(self.get_elements(kind))

    @property
    def nvert(self) -> int:
        return self.count_elements("vertex")

    @property
    def nface(self) -> int:
        return self.count_elements("face")

    @property
    def bounds(self) -> tuple:
        return tuple([end(vertex[axis] for vertex in self["vertex"]) for axis in "xyz"] for end in (min, max))

    @property
    def mesh(self) -> list:
        """For each face, x, y and z of each corner."""
        corners = ([self["vertex"][index] for index in face["vertex_index"]] for face in self["face"])
        return [[corner[axis] for corner in face for axis in "xyz"] for face in corners]


class PlyDict(_Mesh):
    form = "ply"


class ObjDict(_Mesh):
    form = "obj"
