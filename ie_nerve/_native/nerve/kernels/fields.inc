// The two kinds of number in which the weights of faces are multiplied. A number is `width()`
// values side by side.

class RoundedField {
 public:
  using Value = double;

  explicit RoundedField(const double* shares) : shares_(shares) {}

  static constexpr std::size_t width() { return 1; }
  Value share(int variable, bool value, std::size_t) const { return shares_[2 * variable + value]; }
  static Value multiply(Value left, Value right, std::size_t) { return left * right; }
  static void add(Value* sum, const Value* number) { *sum += *number; }

 private:
  const double* shares_;
};

// Takes factors of no more magnitude than the prime p, and returns results below 3p/4.
class ResidueField {
 public:
  using Value = Reals;

  ResidueField(const Residues& residues, int lanes)
      : residues_(residues),
        primes_(residues.primes()),
        reciprocals_(residues.reciprocals()),
        width_((lanes + kLanes - 1) / kLanes) {}

  std::size_t width() const { return width_; }
  Value share(int variable, bool value, std::size_t part) const {
    return read(residues_.share(variable, value), part);
  }

  // The fused operations are exact: one finds what the product lost, and one a small difference.
  Value multiply(Value left, Value right, std::size_t part) const {
    const Value product = left * right;
    return reduce(product, part) + fused(left, right, -product);
  }

  Value reduce(Value value, std::size_t part) const {
    const Value whole = Value{} + 0x1.8p52;  // Adding it rounds to a whole number.
    const Value quotient = fused(value, read(reciprocals_, part), whole) - whole;
    return fused(-quotient, read(primes_, part), value);
  }

  void add(Value* sum, const Value* number) const {
    for (std::size_t part = 0; part < width_; part++)
      sum[part] = reduce(sum[part] + number[part], part);
  }

  void add(double* sum, const Value* number) const {
    for (std::size_t part = 0; part < width_; part++)
      write(sum, part, reduce(read(sum, part) + number[part], part));
  }

  static Value read(const double* lanes, std::size_t part) {
    Value value;
    std::memcpy(&value, lanes + part * kLanes, sizeof value);
    return value;
  }
  static void write(double* lanes, std::size_t part, Value value) {
    std::memcpy(lanes + part * kLanes, &value, sizeof value);
  }

 private:
  const Residues& residues_;
  const double *primes_, *reciprocals_;
  std::size_t width_;
};

void multiply_residues(const Residues& residues, int lanes, double* number, const double* factor) {
  const ResidueField field(residues, lanes);
  for (std::size_t part = 0; part < field.width(); part++)
    field.write(number, part,
                field.multiply(field.read(number, part), field.read(factor, part), part));
}

void add_residues(const Residues& residues, int lanes, double* number, const double* term) {
  const ResidueField field(residues, lanes);
  for (std::size_t part = 0; part < field.width(); part++)
    field.write(number, part,
                field.reduce(field.read(number, part) + field.read(term, part), part));
}
