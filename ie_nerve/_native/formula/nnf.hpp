// A circuit in negation normal form, as the files of the compilers d4 and c2d have it. The reader
// checks each line. What only the whole graph shows is checked by `smoothed`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "common/jagged.hpp"
#include "compiled/circuit.hpp"

namespace ienerve::reader {

struct BadCircuit : std::exception {
  BadCircuit(std::string cause, std::int64_t line) : cause(std::move(cause)), line(line) {}

  std::string cause;
  std::int64_t line;  // 0 if no line is to blame.
};

struct Nnf {
  // True is a conjunction of nothing, and false a disjunction of nothing.
  enum class Kind : std::uint8_t { conjunction, disjunction, literal };
  struct Node {
    Kind kind;
    Literal literal;
    std::int64_t line;
  };

  std::vector<Node> nodes;
  Jagged<std::uint32_t> children;
  std::uint32_t root = 0;
  bool must_reach_all = false;
};

struct NnfLimits {
  std::int64_t variables, size;  // The second is for nodes and edges together.
};

// The first line tells the format.
class NnfReader {
 public:
  // With `trusts_header`, no variable may be above the number in c2d's header.
  NnfReader(NnfLimits limits, bool trusts_header) : limits(limits), trusts_header_(trusts_header) {}

  // Both throw BadCircuit.
  void add_line(std::string_view text, std::int64_t line);
  Nnf finish();

  struct Header {
    std::int64_t nodes, variables;
  };
  std::optional<Header> header;  // Only c2d's format has one.
  const NnfLimits limits;

 private:
  void read_header();
  void read_c2d_node();
  void read_d4_node(char kind);
  void read_d4_edge();
  std::uint32_t d4_node(std::int64_t id) const;
  std::uint32_t add_node(Nnf::Kind kind, Literal literal = 0);
  Literal checked_literal(std::int64_t number) const;
  void read_numbers(std::string_view text);
  [[noreturn]] void refuse(const std::string& cause) const { throw BadCircuit(cause, line_); }

  const bool trusts_header_;
  Nnf nnf_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges_;  // From parent to child.
  std::vector<std::int64_t> numbers_;                           // Of the present line.
  char keyword_ = 0;
  std::int64_t line_ = 0;

  // In d4's format: the nodes by their numbers, which nearly always count from 1.
  std::vector<std::uint32_t> counted_;
  std::unordered_map<std::int64_t, std::uint32_t> scattered_;
  std::unordered_map<Literal, std::uint32_t> literals_;
  std::vector<char> keywords_;  // By node, or 0 for one that stands for a literal or an edge.
};

// A smooth decision-DNNF over the variables that occur. Its variable v is the file's `numbers[v]`.
struct Smoothed {
  compiled::Circuit circuit{0};
  std::vector<std::int32_t> numbers;
};

// Throws BadCircuit unless it is acyclic, decomposable and made of decisions, and the result has
// at most `most_edges`.
Smoothed smoothed(const Nnf& nnf, std::size_t most_edges);

}  // namespace ienerve::reader
