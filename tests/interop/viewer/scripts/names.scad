// Variables and properties whose names mean something to Speckle.
use <scadkit.scad>
id = "M3";
referencedId = "abc";
speckle_type = "Objects.Geometry.Mesh";
elements = 3;
displayValue = "big";
module peg(id, referencedId) color("red") cube(id);
peg(100, "x");
Wall([[0, 0], [300, 0]], 200, properties = [["referencedId", "x"], ["displayMesh", "y"], ["displayStyle", 2], ["", 1]])
    translate([0, 200, 0]) cube([300, 20, 200]);
