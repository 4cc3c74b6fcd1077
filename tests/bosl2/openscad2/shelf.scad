// A shelf whose price is added up from its pieces.
use script("BOSL2/std.scad");

board(width) = cuboid([width, 30, 2], anchor = BOTTOM) overlay { price = width / 10; };
leg = cuboid([4, 4, 20], anchor = BOTTOM) overlay { price = 3; };
knob = cube(2, anchor = BOTTOM) overlay { price = 0.5; };

stage(width) = {
    xcopies(spacing = width - 4, n = 2) ycopies(spacing = 26, n = 2) leg;
    up(20) board(width);
};

shelf = {
    width = 80;
    stages = 2;
    for (i = [0..stages - 1]) up(22 * i) stage(width);
    translate([0, 0, 22 * stages]) xcopies(10, n = 3) knob;
};

prices(node) = defined node.price ? [node.price] : [for (child = inside(node)) each prices(child)];
cost(thing) = sum(prices(thing));

small = shelf(width = 40, stages = 1);
spares = [for (i = [1..2]) cuboid([2, 2, i], anchor = BOTTOM)];

shelf;
back(50) small;
fwd(30) xdistribute(spacing = 10) spares;
echo(cost(shelf), cost(small), len(prices(shelf)));
