// Step 4: NeighbourSum with a centre in each lane, so that nothing is summed across lanes.

PCL_RMS_INLINE void addIf(I near, U& total, U value) {
  if (kLanes == 16) {
    total = near != 0 ? total + value : total;  // One masked instruction.
  } else {
    total += U(near) & value;
  }
}

inline float flowInWideSums(const Block& block, std::size_t lane) {
  NeighbourSum sum;
  for (const Run* run = block.runs; run != block.runs_end; ++run) {
    for (std::size_t i = run->begin; i < run->end; ++i) {
      sum.add(block.centres[lane], block.radius[lane], block.points[i]);
    }
  }
  return sum.flow(block.radius[lane]);
}

inline void findFlows(const Block& block, float* flows) {
  const Xyz centre = loadPoints(block.centres);
  const F radius = load<F>(block.radius.data());
  const F squared_radius = radius * radius;
  const F bound = 2 * F(I(radius) & kExponentBits);
  const F bias = 3 * bound;

  U count{};
  U sums[3] = {};
  for (const Run* run = block.runs; run != block.runs_end; ++run) {
    for (const Point *other = block.points + run->begin, *end = block.points + run->end;
         other != end; ++other) {
      const Xyz d{other->x - centre.x, other->y - centre.y, other->z - centre.z};
      const I near = dot(d, d) < squared_radius;
      addIf(near, sums[0], U(d.x + bias));
      addIf(near, sums[1], U(d.y + bias));
      addIf(near, sums[2], U(d.z + bias));
      count = kLanes == 16 ? (near != 0 ? count + 1 : count) : count - U(near);
    }
  }
  const U biases = count * U(bias);
  const Xyz quanta{__builtin_convertvector(I(sums[0] - biases), F),
                   __builtin_convertvector(I(sums[1] - biases), F),
                   __builtin_convertvector(I(sums[2] - biases), F)};
  const F others = larger(__builtin_convertvector(I(count) - 1, F), all(1));
  store(flows, root(dot(quanta, quanta)) / others * (bound * (1 / kQuantaPerBound)));

  // The quanta of 512 points may have overflowed 32 bits.
  for (unsigned left = zeroBits(count >> 9) ^ kAllLanes; left != 0; left &= left - 1) {
    flows[__builtin_ctz(left)] = flowInWideSums(block, __builtin_ctz(left));
  }
}
