// An element that an instance hosts, in a definition that is placed twice.
use <scadkit.scad>
module plinth() { color("gray") cube([3000, 400, 100]); translate([0, 100, 100]) children(); }
module bay() plinth() Wall([[0, 0], [3000, 0]], 2500) color("tan") cube([3000, 200, 2500]);
bay();
translate([0, 2000, 0]) bay();
