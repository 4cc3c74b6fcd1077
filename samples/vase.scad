// A twisted vase, from a function, a list comprehension and an offset.
lobes = 6;
height = 120;
wall = 2;

function radius(angle) = 35 + 5 * cos(lobes * angle);

module outline() polygon([for (angle = [0 : 5 : 355]) radius(angle) * [cos(angle), sin(angle)]]);

module vase() color("teal") {
    linear_extrude(wall) outline();
    linear_extrude(height, twist = 60, scale = 1.3, slices = 40) difference() {
        outline();
        offset(delta = -wall) outline();
    }
}

vase();
