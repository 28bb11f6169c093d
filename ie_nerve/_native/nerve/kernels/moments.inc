// The dense parts of a scan of the pruned walk.

void add_columns(const Word* columns, std::size_t words, std::span<const Literal> literals,
                 double* ratios, std::size_t size) {
  constexpr int kVectors = 8 / kLanes;
  for (std::size_t first = 0; first <= size; columns += 8) {
    Lanes shared[kVectors] = {}, clashes[kVectors] = {};
    for (const Literal literal : literals)
      for (int i = 0; i < kVectors; i++) {
        shared[i] += load(columns + literal * words + i * kLanes);
        clashes[i] |= load(columns + (literal ^ 1) * words + i * kLanes);
      }
    for (int byte = 0; byte < 8 && first <= size; byte++, first += 8)
      for (int i = 0; i < kVectors; i++) {
        const Lanes power = ((shared[i] & 255) + 1023) << 52;
        ResidueField::write(ratios + first, i, Reals(power & ((clashes[i] & 1) - 1)));
        shared[i] >>= 8;
        clashes[i] >>= 8;
      }
  }
}

// Its sums are kept eight ways on every instruction set, so that all round alike.
Moments moments(const double* chances, double* ratios, std::size_t size) {
  constexpr int kWays = Terms::kPadding, kVectors = kWays / kLanes;
  Reals sums[kVectors] = {}, squares[kVectors] = {}, most[kVectors] = {};
  const auto add = [&](std::size_t first, auto counted) {
    for (int i = 0; i < kVectors; i++) {
      const Reals ratio = counted(ResidueField::read(ratios + first, i), first + i * kLanes);
      const Reals given = ResidueField::read(chances + first, i) * ratio;
      ResidueField::write(ratios + first, i, Reals{} + 1);
      sums[i] += given;
      squares[i] += given * ratio;
      most[i] = given > most[i] ? given : most[i];
    }
  };
  std::size_t first = 0;
  for (; first + kWays <= size; first += kWays)
    add(first, [](Reals all, std::size_t) { return all; });
  add(first, [size](Reals all, std::size_t place) {
    return Reals(Lanes(all) & Lanes(SignedLanes(lane_numbers() + place) < std::int64_t(size)));
  });
  Moments found = {};
  for (int way = 0; way < kWays; way++) {
    found.sum += sums[way / kLanes][way % kLanes];
    found.squares += squares[way / kLanes][way % kLanes];
    found.most = most[way / kLanes][way % kLanes] > found.most ? most[way / kLanes][way % kLanes]
                                                               : found.most;
  }
  return found;
}
