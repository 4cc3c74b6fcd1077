// A disc has the pitch radius of a gear, whose circumference is its teeth times its pitch.
include <BOSL2/std.scad>
include <BOSL2/gears.scad>

radius = pitch_radius(mod = 2, teeth = 20);
echo(radius, gear_dist(mod = 2, teeth1 = 20, teeth2 = 40));
cyl(r = radius, h = 2, $fn = 4);
