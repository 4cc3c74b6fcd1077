use <scadkit.scad> // The script that format-1.json and format-1.msgpack were written from.
height = 5;
module peg(h) color("red") cube([1, 1, h]);
module tray() { color("blue", 0.5) translate([0, 0, -1]) cube([10, 10, 1]); children(); }
mirror([1, 0, 0]) tray() for (x = [1, 3]) translate([x, 1]) peg(height);
translate([20, 0]) part("lid", [["material", "PLA"]]) cube(2);
translate([30, 0]) Wall([[0, 0], [3, 0]], 3) cube(3);
