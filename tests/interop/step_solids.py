"""Exact solids of every kind of surface, built by hand as Speckle data, with their true volumes.

The lists of numbers are those that docs/kit.md describes. Most axes are vertical.
"""

from dataclasses import dataclass, field
from math import atan, pi, sqrt

Numbers = list[float]
Point = tuple[float, float, float]
X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
PLANE, CYLINDER, CONE, SPHERE, TORUS, EXTRUSION, REVOLUTION = range(7)


def level(z: float) -> Numbers:
    return [0, 0, z, *X, *Y]


@dataclass
class Solid:
    """One body. A loop lists its edges from 1, and an edge that it follows backward is negative."""

    volume: float
    vertices: Numbers = field(default_factory=list)
    edges: Numbers = field(default_factory=list)
    faces: list[Numbers] = field(default_factory=list)
    cavity: list[int] = field(default_factory=list)

    def ring(self, plane: Numbers, *radii: float) -> int:
        """Adds a whole circle or ellipse as an edge."""
        vertex = len(self.vertices) // 3
        self.vertices += [plane[axis] + radii[0] * plane[3 + axis] for axis in range(3)]
        self.edges += [vertex, vertex, len(radii), *plane, *radii]
        return vertex + 1

    def face(self, surface: Numbers, *rings: int, is_reversed: bool = False) -> "Solid":
        loops = [number for ring in rings for number in (1, 2 * (abs(ring) - 1) + (ring < 0))]
        self.faces.append([*surface, int(is_reversed), len(rings), *loops])
        return self

    def floor(self, z: float, *rings: int) -> "Solid":
        return self.face([PLANE, *level(z)], *rings, is_reversed=True)

    def roof(self, z: float, *rings: int) -> "Solid":
        return self.face([PLANE, *level(z)], *rings)

    def placed(self, matrix: Numbers) -> dict[str, object]:
        """An instance of it. STEP makes no use of the display mesh, so a triangle serves."""
        shell = [face for face in range(len(self.faces)) if face not in self.cavity]
        cavities = [1, len(self.cavity), *self.cavity] if self.cavity else [0]
        mesh = {"speckle_type": "Objects.Geometry.Mesh", "vertices": [*X, *Y, *Z], "faces": [3, 0, 1, 2]}
        solid = {
            "speckle_type": "Scadkit.Solid",
            "solidVertices": self.vertices,
            "solidEdges": self.edges,
            "solidFaces": [number for face in self.faces for number in face],
            "solidBodies": [len(shell), *shell, *cavities],
            "displayValue": [mesh],
        }
        return {
            "speckle_type": "Objects.Other.BlockInstance",
            "definition": {
                "speckle_type": "Objects.Other.BlockDefinition",
                "name": "it",
                "geometry": [solid],
            },
            "transform": {"speckle_type": "Objects.Other.Transform", "matrix": matrix},
            "units": "mm",
        }


def tube() -> Solid:
    it = Solid(pi * (5**2 - 3**2) * 8)
    low, high, inner_low, inner_high = (it.ring(level(z), r) for r in (5, 3) for z in (0, 8))
    it.face([CYLINDER, *level(0), 5], low, -high)
    it.face([CYLINDER, *level(0), 3], -inner_low, inner_high, is_reversed=True)
    return it.floor(0, -low, inner_low).roof(8, high, -inner_high)


def cone() -> Solid:
    it = Solid(pi * 4**2 * 6 / 3)
    rim = it.ring(level(6), 4)
    return it.face([CONE, *level(6), 4, atan(4 / 6)], -rim).roof(6, rim)


def frustum() -> Solid:
    it = Solid(pi * 3 * (4**2 + 4 * 2 + 2**2) / 3)
    low, high = it.ring(level(3), 2), it.ring(level(6), 4)
    return it.face([CONE, *level(6), 4, atan(4 / 6)], low, -high).floor(3, -low).roof(6, high)


def countersunk() -> Solid:
    """A cylinder with a conical pit."""
    it = Solid(pi * 4**2 * (8 - 6 / 3))
    low, rim = it.ring(level(-2), 4), it.ring(level(6), 4)
    it.face([CONE, *level(6), 4, atan(4 / 6)], rim, is_reversed=True)
    return it.face([CYLINDER, *level(0), 4], low, -rim).floor(-2, -low)


def sphere() -> Solid:
    return Solid(4 / 3 * pi * 5**3).face([SPHERE, *level(0), 5])


def cap(z: float, equator: Numbers) -> Solid:
    """What lies above `z` of a sphere."""
    it = Solid(pi * (5 - z) ** 2 * (10 + z) / 3)
    rim = it.ring(level(z), sqrt(25 - z**2))
    return it.face([SPHERE, *equator, 5], rim).floor(z, -rim)


def torus() -> Solid:
    return Solid(2 * pi**2 * 10 * 2**2).face([TORUS, *level(0), 10, 2])


def half_torus() -> Solid:
    it = Solid(pi**2 * 10 * 2**2)
    outer, inner = it.ring(level(0), 12), it.ring(level(0), 8)
    return it.face([TORUS, *level(0), 10, 2], outer, -inner).floor(0, -outer, inner)


def elbow() -> Solid:
    it, start, end = Solid(pi**2 * 10 * 2**2 / 2), [10, 0, 0, *X, *Z], [0, 10, 0, *Z, *Y]
    first, last = it.ring(start, 2), it.ring(end, 2)
    return (
        it.face([TORUS, *level(0), 10, 2], -first, -last)
        .face([PLANE, *start], first)
        .face([PLANE, *end], last)
    )


def elliptic_prism() -> Solid:
    it = Solid(pi * 2 * 5 * 7)
    low, high = it.ring(level(0), 2, 5), it.ring(level(7), 2, 5)
    return it.face([EXTRUSION, *level(0), 2, 5], low, -high).floor(0, -low).roof(7, high)


def revolved(offset: float, radii: tuple[float, float], half_span: float) -> Numbers:
    return [REVOLUTION, offset, 0, 0, *X, *Z, *radii, -half_span, half_span, 0, 0, 0, *Z]


def dome() -> Solid:
    it = Solid(2 / 3 * pi * 3**2 * 5)
    rim = it.ring(level(0), 3)
    return it.face(revolved(0, (3, 5), pi / 2), rim).floor(0, -rim)


def hollow(cavity: Numbers, volume: float) -> Solid:
    it = Solid(pi * 20**2 * 20 - volume, cavity=[3])
    low, high = it.ring(level(-10), 20), it.ring(level(10), 20)
    it.face([CYLINDER, *level(0), 20], low, -high).floor(-10, -low).roof(10, high)
    return it.face(cavity, is_reversed=True)


SOLIDS = {
    "tube": tube(),
    "cone": cone(),
    "frustum": frustum(),
    "countersunk": countersunk(),
    "sphere": sphere(),
    "cap": cap(3, level(0)),
    "large-cap": cap(-3, level(0)),
    "cap-off-the-pole": cap(3, [0, 0, 0, 0, 0, -1, *X]),
    "large-cap-off-the-pole": cap(-3, [0, 0, 0, *Z, *X]),
    "torus": torus(),
    "half-torus": half_torus(),
    "elbow": elbow(),
    "elliptic-prism": elliptic_prism(),
    "oval-ring": Solid(2 * pi**2 * 10 * 2 * 3).face(revolved(10, (2, 3), pi)),
    "spheroid": Solid(4 / 3 * pi * 5**2 * 3).face(revolved(0, (5, 3), pi / 2)),
    "dome": dome(),
    "round-cavity": hollow([SPHERE, *level(0), 5], sphere().volume),
    "ring-cavity": hollow([TORUS, *level(0), 10, 2], torus().volume),
}

# Each matrix, with the factor by which it enlarges volumes.
PLACEMENTS: dict[str, tuple[Numbers, float]] = {
    "turned": ([0.6, 0, 0.8, 7, 0, 1, 0, 0, -0.8, 0, 0.6, 0, 0, 0, 0, 1], 1),
    "mirrored": ([-2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1], 8),
    "raised": ([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -3, 0, 0, 0, 0, 1], 3),
    "sheared": ([2, 0.5, 0.25, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 2),
}
