// A frame is swept from a region, a frustum is skinned, and a bar is swept along a path.
include <BOSL2/std.scad>

frame = difference(rect([20, 10]), rect([16, 6]));
bar = path_sweep(rect([2, 4]), [[0, 20, 2], [30, 20, 2]]);
echo(region_area(frame), vnf_volume(bar), path_length([[0, 0], [3, 4], [3, 9]]));

linear_sweep(frame, height = 3);
skin([rect(4), rect(2)], z = [0, 9], slices = 0);
vnf_polyhedron(bar);
