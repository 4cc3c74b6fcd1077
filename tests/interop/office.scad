// An empty level, and one with a floor and a room that has a desk in it.
use <scadkit.scad>

upper = [["name", "Upper"], ["elevation", 3000]];

Level(name = "Ground", elevation = 0);
translate([0, 0, 3000]) {
    Floor([[0, 0], [4000, 0], [4000, 3000], [0, 3000]], level = upper, properties = [["name", "slab"]])
        translate([0, 0, -200]) cube([4000, 3000, 200]);
    Room([2000, 1500], name = "Office", number = "1.01", level = upper)
        DataObject(name = "desk") cube([1600, 800, 750]);
}
