// Enough copies for the viewer to instance them on the GPU, some mirrored and some sheared.
module bead() color("purple") sphere(40, $fn = 48);
module bar() { color("green") cube([100, 20, 20]); translate([150, 0, 0]) bead(); }
for (x = [0 : 9], y = [0 : 2]) translate([300 * x, 200 * y, 0]) mirror([y % 2, 0, 0]) bar();
for (x = [0 : 2]) translate([600 * x, -600, 0]) scale([2, 1, 1]) rotate(30) bar();
