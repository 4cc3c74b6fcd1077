// Two gear blanks on a plate, at the distance at which the gears would mesh.
use script("BOSL2/std.scad");
use script("BOSL2/gears.scad");

m = 2;
teeth = [10, 30];
distance = gear_dist(mod = m, teeth1 = teeth[0], teeth2 = teeth[1], profile_shift1 = 0, profile_shift2 = 0);

faceted(n)(children) = { $fn = n; children; };
blank(count) = cyl(r = pitch_radius(mod = m, teeth = count), h = 4, anchor = BOTTOM);

pinion = spur_gear(mod = m, teeth = teeth[0], thickness = 4, anchor = BOTTOM);

// The hub is the part of the pinion that lies within its root circle.
hub = intersection() {
    pinion;
    cuboid([6, 6, 20]);
};

base = cuboid([100, 70, 3], anchor = TOP);

right(25) base;
faceted(4) {
    blank(teeth[0]);
    right(distance) blank(teeth[1]);
};
up(4) hub;
echo(distance);
