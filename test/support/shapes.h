#pragma once
// Seeded clouds that are the same on every platform.

#include <array>
#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

namespace pcl_rms::test {

using Xyz = std::array<float, 3>;
using Shape = std::vector<Xyz>;

class Random {
 public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}
  float operator()(double low, double high) {
    return static_cast<float>(low + (high - low) * static_cast<double>(engine_()) / 0x1p32);
  }
  int below(int count) { return static_cast<int>(engine_() % count); }

 private:
  std::mt19937 engine_;
};

/// Adds points spread evenly over a box, which may be flat.
inline void addBox(Shape& shape, Random& random, int count, const Xyz& low, const Xyz& high) {
  for (int i = 0; i < count; ++i) {
    shape.push_back({random(low[0], high[0]), random(low[1], high[1]), random(low[2], high[2])});
  }
}

inline Shape box(int count, const Xyz& low, const Xyz& high) {
  Shape shape;
  Random random(1);
  addBox(shape, random, count, low, high);
  return shape;
}

/// Ground, two walls, a pole, a bush and scattered points, `size` metres to each side.
inline Shape yard(std::uint32_t seed = 1, int count = 6000, float size = 8) {
  Shape shape;
  Random random(seed);
  addBox(shape, random, count * 9 / 20, {-size, -size, -1.51F}, {size, size, -1.49F});
  addBox(shape, random, count / 5, {size - 0.1F, -size, -1.5F}, {size - 0.09F, size, 3});
  addBox(shape, random, count / 5, {-size, 0.7F * size, -1.5F}, {size, 0.7F * size + 0.01F, 2});
  addBox(shape, random, count / 50, {2, -3, -1.5F}, {2.1F, -2.9F, 5});
  addBox(shape, random, count / 10, {-5, -4, -1}, {-3, -2, 1});
  addBox(shape, random, count - static_cast<int>(shape.size()), {-2 * size, -2 * size, 0},
         {2 * size, 2 * size, 6});
  return shape;
}

/// 40 m along x, 4 m wide and 3 m high.
inline Shape corridor() {
  Shape shape;
  Random random(1);
  for (const float side : {-1.0F, 1.0F}) {
    addBox(shape, random, 9000, {-20, 2.1F * side, -1.5F}, {20, 2.11F * side, 1.5F});
    addBox(shape, random, 9000, {-20, -2.1F, 1.5F * side}, {20, 2.1F, 1.51F * side});
  }
  return shape;
}

inline Shape moved(Shape shape, const Xyz& by) {
  for (Xyz& p : shape) {
    p = {p[0] + by[0], p[1] + by[1], p[2] + by[2]};
  }
  return shape;
}

inline Shape operator+(Shape a, const Shape& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

/// Pairs of barely neighbours, and a point so far off that offsets from it round by millimetres.
inline Shape barelyNeighbours() {
  Shape shape{{0, -5e13F, 0}};
  for (int i = 0; i < 4000; ++i) {
    shape.push_back({0, static_cast<float>(i * 1.7013), 0});
    shape.push_back({0, static_cast<float>(i * 1.7013 + 0.799), 0});
  }
  return shape;
}

/// Shapes that take the tuned path's less common ways.
inline std::vector<Shape> awkwardShapes() {
  const float nan = std::nanf("");
  return {
      yard(2, 210'000, 40),
      box(20'000, {0, 0, 0}, {0, 30, 60}),
      barelyNeighbours(),
      box(3000, {0, 0, 0}, {0.5F, 0.5F, 500}),
      box(20'000, {-4, -4, -4}, {4, 4, 4}),
      box(1000, {0.01F, 0.01F, 0.01F}, {0.02F, 0.02F, 0.02F}),
      yard(3) + moved(yard(4), {1e6F, 1e6F, 1e6F}),
      moved(yard(5), {5e5F, 5.5e6F, 0}),
      box(3000, {-1e15F, -1e15F, -1e15F}, {1e15F, 1e15F, 1e15F}) + box(9000, {0, 0, 0}, {1, 9, 40}),
      Shape{{nan, 0, 0}, {3e38F, -3e38F, 0}, {0, INFINITY, 0}, {-0.0F, 1e-42F, -1e-42F}} +
          yard(6, 1003)};
}

}  // namespace pcl_rms::test
