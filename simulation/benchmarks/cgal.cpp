// Reads discs from the file named, as triples of doubles. For each line of standard input it
// builds their regular triangulation, and prints the seconds and the number of vertices.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>

#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Clock = std::chrono::steady_clock;

struct Disc {
    double x, y, radius;
};

int main(int, char** arguments) {
    std::ifstream file(arguments[1], std::ios::binary);
    std::vector<Kernel::Weighted_point_2> sites;
    for (Disc disc; file.read(reinterpret_cast<char*>(&disc), sizeof disc);)
        sites.emplace_back(Kernel::Point_2(disc.x, disc.y), disc.radius * disc.radius);

    for (std::string line; std::getline(std::cin, line);) {
        const auto start = Clock::now();
        const CGAL::Regular_triangulation_2<Kernel> triangulation(sites.begin(), sites.end());
        const std::chrono::duration<double> seconds = Clock::now() - start;
        std::cout << seconds.count() << ' ' << triangulation.number_of_vertices() << std::endl;
    }
}
