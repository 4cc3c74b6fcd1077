"""Has ezdxf, resvg and OpenSCAD read the drawings that scadkit writes."""

from pathlib import Path

from harness import HERE, WORK, Reader, check, convert, python_with, run, scadkit

PACKAGES = ("ezdxf==1.4.5", "resvg-py==0.5.0", "pillow")

# The lengths of the layers of plate.scad.
BAND, KEY, PLATE = 50, 32, 180 + 4 * 6 + 40
# Its united drawing, extruded by 1.
SOLID = {"volume": 1800 + 2 * 60 - 100 + 64, "bounds": [-20, 10, 0, 58, 46, 1]}


def extruded(drawing: Path) -> Path:
    """Writes a script that imports `drawing`."""
    script = drawing.with_name(f"{drawing.name}.scad")
    script.write_text(f'linear_extrude(1) import("{drawing.name}");\n')
    return script


def check_cutting(openscad: Reader) -> list[bool]:
    command: list[str | Path] = [python_with("cutting", *PACKAGES), "-B", HERE / "read_drawing.py"]
    ezdxf, resvg = Reader("ezdxf", command), Reader("resvg", command)
    script = HERE / "plate.scad"
    layered = {
        "faults": [],
        "layers": ["blue", "key", "red"],
        "colors": ["5 #0000ff", "7 #000000", "1 #ff0000"],
        "lengths": [BAND, KEY, PLATE],
    }
    # The page cuts off the outer half of the 30 + 60 + 20 + 8 mm of hairline that lie along its edges.
    ink = {"size": [78, 36], "#0000ff": BAND, "#000000": KEY - 8 / 2, "#ff0000": PLATE - 110 / 2}
    united = [WORK / "plate-united.dxf", WORK / "plate-united.svg"]
    run(scadkit(), "--quiet", script, "-o", united[0], "-o", united[1])

    original = WORK / "curves-original.dxf"
    run(*command, "--write", original)
    curves = {
        name: it for name, it in ezdxf.read(original).items() if name in ("layers", "lengths", "centers")
    }
    again = convert(convert(original, "curves.json"), "curves.dxf")
    kinds = ["ARC", "ARC", "CIRCLE", "ELLIPSE", "ELLIPSE", "LINE", "LWPOLYLINE", "POLYLINE", "SPLINE"]
    return [
        check(ezdxf, convert(script, "plate.dxf"), layered),
        check(resvg, convert(script, "plate.svg"), ink, 0.02),
        check(ezdxf, united[0], {"faults": [], "lengths": [PLATE + KEY]}),
        *(check(openscad, extruded(drawing), SOLID, 1e-6) for drawing in united),
        check(ezdxf, again, {**curves, "faults": [], "kinds": kinds}, 1e-5),
    ]
