// Nested, mirrored, sheared and coloured instances that do not overlap. `run` knows its measures.

module peg() color("red") linear_extrude(4) polygon([[0, 0], [2, 0], [0, 3]]);

module plate() {
  color("blue") cube([20, 10, 2]);
  color("yellow", 0.5) translate([0, 0, 3]) cube([5, 10, 1]);
  translate([8, 1, 3]) peg();
  translate([18, 1, 3]) mirror([1, 0, 0]) rotate([0, 0, 90]) translate([1, -4, 0]) peg();
}

translate([10, 20, 0]) plate();
translate([70, 20, 0]) mirror([1, 0, 0]) plate();
translate([10, 50, 0]) multmatrix([[1, 0.5, 0, 0], [0, 1, 0, 0], [0, 0, 2, 0]]) plate();
translate([80, 60, 0]) cube(5);
