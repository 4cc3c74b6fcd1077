// OpenSCAD2: a nested model with repeats, built from a library.
use script("lib/hardware.scad");

length = 400;
track = 240;

hub = {
    wheel(100);
    translate([0, 0, 25]) bolt(8, 45);
};

axle = {
    for (side = [-1, 1]) rotate([-90 * side, 0, 0]) translate([0, 0, track / 2]) hub;
};

article("deck", 12) color("burlywood") cube([length, track, 20], center = true);
for (x = [-1, 1] * (length / 2 - 60)) translate([x, 0, 0]) axle;
