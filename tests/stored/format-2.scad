use <scadkit.scad> // The script that the format-2 files were written from.
id = 5;
module peg(h) color("red") cube([1, 1, h]);
module tray() { color("blue", 0.5) translate([0, 0, -1]) cube([10, 10, 1]); children(); }
module bay() tray() Wall([[0, 0], [3, 0]], 3, properties = [["U (W/m2K)", 0.2]]) cube(3);
mirror([1, 0, 0]) tray() for (x = [1, 3]) translate([x, 1]) peg(id);
translate([20, 0]) bay();
translate([40, 0]) scale([2, 1, 1]) rotate(45) peg(id);
color("red") cube([1, 1, 5]);
