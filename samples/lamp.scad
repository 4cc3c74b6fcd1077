// OpenSCAD2: a script is an object, and so is anything in braces. Calling one customizes it.
lamp = {
    height = 300;
    reach = height / 5;
    $fn = 48;

    color("black") cylinder(r = reach, h = 8);
    color("silver") cylinder(d = 10, h = height);
    color("ivory") translate([0, 0, height - reach]) cylinder(r1 = 1.5 * reach, r2 = reach / 2, h = 1.5 * reach);
};

lamp;
for (x = [-250, 250]) translate([x, 0, 0]) lamp(height = 180);
