"""Scripts for STEP: parts whose volume and faces are known, and random trees of booleans."""

import random
from math import pi

# The script, the volume and the number of faces of each part.
PARTS: dict[str, tuple[str, float, int]] = {
    "bead": ("difference() { sphere(5); cylinder(r = 3, h = 20, center = true); }", pi * 8**3 / 6, 2),
    "bicylinder": (
        "intersection() { cylinder(r = 3, h = 9, center = true); "
        "rotate([90, 0, 0]) cylinder(r = 3, h = 9, center = true); }",
        16 * 3**3 / 3,
        4,
    ),
    "ball-joint": ("rotate([20, 50, 0]) cylinder(r = 3, h = 10); sphere(3);", 108 * pi, 4),
    "rounded-block": ("minkowski() { cube([4, 5, 6]); sphere(1); }", 268 + 15 * pi + 4 * pi / 3, 26),
    "capsule": ("hull() { sphere(2); translate([2, 3, 6]) sphere(2); }", 28 * pi + 32 * pi / 3, 3),
    "horn": (
        "rotate_extrude() intersection() { translate([3, 0]) circle(3); square(3); }",
        13.5 * pi**2 - 18 * pi,
        3,
    ),
    "oval-cone": ("scale([2, 1, 1]) cylinder(r1 = 3, r2 = 0, h = 5);", 30 * pi, 2),
    "flush-pocket": (
        "rotate([13, 27, 41]) difference() { cube(10); translate([2, 2, 7]) cube(3); }",
        973,
        11,
    ),
}


def random_tree(seed: int) -> str:
    """Booleans of shapes with small whole sizes, so that many of their faces touch or coincide."""
    generator = random.Random(seed)
    number, choose = generator.randint, generator.choice

    def shape() -> str:
        return choose(
            [
                f"cube([{number(2, 10)}, {number(2, 10)}, {number(2, 10)}], center = true);",
                f"cylinder(r = {number(1, 5)}, h = {number(2, 12)}, center = true);",
                f"cylinder(r1 = {number(1, 5)}, r2 = {number(0, 5)}, h = {number(2, 8)});",
                f"sphere({number(2, 5)});",
                f"linear_extrude({number(1, 8)}) offset(r = {number(1, 2)}) square({number(2, 6)});",
                f"rotate_extrude() translate([{number(3, 5)}, 0]) circle({number(1, 2)});",
            ]
        )

    def tree(depth: int) -> str:
        if depth == 0:
            angles = choose([[0, 0, 0], [0, 0, 0], [90, 0, 0], [15 * number(0, 6), 0, number(0, 90)]])
            return f"translate({[number(-3, 3) for _ in range(3)]}) rotate({angles}) {shape()}"
        children = " ".join(tree(number(0, depth - 1)) for _ in range(number(2, 3)))
        return f"{choose(['union', 'union', 'difference', 'difference', 'intersection'])}() {{ {children} }}"

    # The cube keeps the result from being empty.
    return f"{tree(2)}\ntranslate([20, 0, 0]) cube(2);\n"
