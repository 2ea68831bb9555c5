// Times Voro++ on points in [-1, 1]^3, by the rule of Reading.Repeat, and prints a Reading.
// Usage: voro-cells POINTS POINTS_IN_A_BLOCK WARM_SECONDS
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <vector>

#include <voro++/voro++.hh>

using Doubles = std::vector<double>;

static Doubles read_array(std::ifstream& file) {
    std::int32_t length = 0;
    file.read(reinterpret_cast<char*>(&length), sizeof length);
    Doubles values(length);
    file.read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    return values;
}

// Finds all that a conservative row needs of each cell, and returns the sum of the volumes.
static double build_cells(const Doubles& x, const Doubles& y, const Doubles& z, double block_size) {
    // Voro++ drops points that lie on the upper walls of its box.
    const double wall = 1 + 1e-9;
    const int blocks = std::max(1L, std::lround(std::cbrt(x.size() / block_size)));
    voro::container box(-wall, wall, -wall, wall, -wall, wall, blocks, blocks, blocks, false, false, false, 8);
    for (std::size_t i = 0; i < x.size(); i++)
        box.put(i, x[i], y[i], z[i]);

    voro::voronoicell_neighbor cell;
    voro::c_loop_all loop(box);
    std::vector<int> neighbours;
    Doubles areas;
    double volume = 0;
    for (bool more = loop.start(); more; more = loop.inc()) {
        if (!box.compute_cell(cell, loop))
            continue;
        cell.neighbors(neighbours);
        cell.face_areas(areas);
        volume += cell.volume();
    }
    return volume;
}

int main(int count, char** arguments) {
    if (count != 4)
        return 2;
    std::ifstream file(arguments[1], std::ios::binary);
    const Doubles x = read_array(file), y = read_array(file), z = read_array(file);
    if (!file)
        return 1;

    double volume = 0;
    auto timed_run = [&] {
        const auto start = std::chrono::steady_clock::now();
        volume = build_cells(x, y, z, std::atof(arguments[2]));
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const double cold = timed_run();
    Doubles warm{timed_run()};
    while (warm.size() < 3 || std::accumulate(warm.begin(), warm.end(), 0.0) < std::atof(arguments[3]))
        warm.push_back(timed_run());
    std::sort(warm.begin(), warm.end());
    const double median = (warm[(warm.size() - 1) / 2] + warm[warm.size() / 2]) / 2;
    std::printf("{\"Cold\": %g, \"Warm\": %g, \"Points\": %zu, \"Error\": %g}\n", cold, median, x.size(), std::abs(volume / 8 - 1));
}
