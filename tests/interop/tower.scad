// Nested, mirrored and hosted instances in four colours. `run` knows its measures.

// Fine enough to be chunked.
module bolt(length, grade) color("silver") cylinder(r = 1, h = length, $fn = 400);

module window() {
  color("skyblue") cube([40, 4, 30]);
  for (x = [2, 38]) translate([x, -1, 0]) bolt(length = 4, grade = "A2");
}

module wall() {
  color("tan") cube([200, 10, 100]);
  children();
}

module storey() {
  color("gray") cube([200, 100, 5]);
  translate([0, 0, 5]) wall() for (x = [20, 120]) translate([x, -4, 30]) window();
  translate([0, 100, 5]) mirror([0, 1, 0]) wall() translate([180, -4, 30]) window();
}

translate([1000, 0, 0]) rotate([0, 0, 90])
  for (level = [0 : 2]) translate([0, 0, 105 * level]) storey();
