// A gear train of 60 different wheels, on a perforated plate with 480 bolts. Only the knob depends on `knob`.
knob = 20;
$fn = 48;

module bolt() color("silver") { cylinder(d = 3, h = 14); translate([0, 0, 14]) cylinder(d = 6, h = 2, $fn = 6); }

module teeth(count) for (i = [1 : count]) rotate(360 * i / count) translate([count, 0]) scale([1.6, 1]) circle(1.5, $fn = 12);

module wheel(count) color("goldenrod") difference() {
    linear_extrude(10, twist = 600 / count, slices = 5) { circle(count); teeth(count); }
    for (i = [1 : 8]) rotate(45 * i) translate([0.6 * count, 0, -1]) cylinder(d = 3.2, h = 12);
    for (i = [1 : 8]) rotate(45 * i + 22.5) translate([0.6 * count, 0, 10]) sphere(0.15 * count);
    cylinder(d = 8, h = 30, center = true);
}

module stage(count) {
    wheel(count);
    for (i = [1 : 8]) rotate(45 * i) translate([0.6 * count, 0, -4]) bolt();
}

module plate() color("slategray") difference() {
    translate([-90, -90, -8]) cube([1620, 980, 4]);
    for (x = [-60 : 40 : 1500], y = [-60 : 40 : 860]) translate([x, y, -9]) cylinder(d = 12, h = 6, $fn = 24);
}

module knob(size) color("tomato") difference() {
    cylinder(r = size, h = 25);
    for (i = [1 : 9]) rotate(40 * i) translate([size, 0, -1]) cylinder(r = size / 4, h = 27);
}

plate();
for (i = [0 : 59]) translate(160 * [i % 10, floor(i / 10)]) stage(18 + i);
translate([0, 0, 16]) knob(knob);
