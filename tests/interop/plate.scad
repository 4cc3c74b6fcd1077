// Red is cut: a plate with two tabs and a window. Blue is an engraved band. The key has no colour.
use <scadkit.scad>

module tab() square([10, 6]);

translate([-20, 10]) {
    color("red") {
        difference() { square([60, 30]); translate([40, 10]) square(10); }
        for (x = [10, 40]) translate([x, 30]) tab();
    }
    color("blue") translate([20, 5]) square([5, 20]);
    translate([70, 5]) part("key") square(8);
}
