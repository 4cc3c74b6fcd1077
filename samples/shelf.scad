/* A shelf unit. Each module becomes a definition, stored once however often it is placed. */
shelves = 4; // [1:8]
width = 600; // [200:10:1200]
depth = 240; // [120:10:500]
pitch = 220; // [100:10:400]
board = 18; // [12, 15, 18, 22]
$fn = 24;

module screw(length = 40) color("silver") {
    cylinder(d = 9, h = 3);
    translate([0, 0, -length]) cylinder(d = 4, h = length);
}

module side() color("sienna") cube([board, depth, shelves * pitch]);

module shelf() {
    color("burlywood") cube([width, depth, board]);
    for (y = [40, depth - 40]) {
        translate([-board, y, board / 2]) rotate([0, -90, 0]) screw();
        translate([width + board, y, board / 2]) rotate([0, 90, 0]) screw();
    }
}

for (x = [-board, width]) translate([x, 0, 0]) side();
for (level = [0 : shelves - 1]) translate([0, 0, 60 + level * pitch]) shelf();
