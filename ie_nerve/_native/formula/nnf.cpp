#include "formula/nnf.hpp"

#include <algorithm>
#include <charconv>

namespace ienerve::reader {
namespace {

constexpr std::string_view kSpaces = " \t\v\f\r\x1a";
constexpr std::size_t kQuotedBytes = 40;

std::string_view take_word(std::string_view& text) {
  const auto is_space = [](char byte) { return byte <= ' ' && kSpaces.find(byte) != kSpaces.npos; };
  const auto start = std::find_if_not(text.begin(), text.end(), is_space);
  const auto end = std::find_if(start, text.end(), is_space);
  text = {end, text.end()};
  return {start, end};
}

std::string quoted(std::string_view word) {
  std::string text = "'";
  return text.append(word.substr(0, kQuotedBytes))
      .append(word.size() > kQuotedBytes ? "...'" : "'");
}

// With commas, as the other limits are written.
std::string grouped(std::int64_t number) {
  std::string text = std::to_string(number);
  for (std::size_t place = text.size(); place > 3;) text.insert(place -= 3, 1, ',');
  return text;
}

}  // namespace

void NnfReader::add_line(std::string_view text, std::int64_t line) {
  line_ = line;
  std::string_view rest = text;
  const std::string_view word = take_word(rest);
  if (word.empty()) return;
  if (std::ssize(nnf_.nodes) + std::ssize(edges_) > limits.size)
    refuse("past the limit on nodes and edges (" + grouped(limits.size) + ")");
  const bool is_header = word.size() == 3 && std::ranges::equal(word, std::string_view("nnf"), {},
                                                                [](char c) { return c | ' '; });
  keyword_ = word.size() == 1 && word[0] > '9' ? word[0] | ' ' : 0;
  if (is_header && (header || !nnf_.nodes.empty())) refuse("a second circuit begins here");
  const std::string_view keywords = header ? "lao" : "oatf";
  if (!is_header && (header || keyword_) && keywords.find(keyword_) == keywords.npos)
    refuse(quoted(word) + (header ? " is none of c2d's nodes L, A and O"
                                  : " is none of d4's nodes o, a, t and f"));
  read_numbers(is_header || keyword_ ? rest : text);
  if (is_header) return read_header();
  if (header) return read_c2d_node();
  if (numbers_.empty() || numbers_.back()) refuse("the line has no closing 0");
  numbers_.pop_back();
  keyword_ ? read_d4_node(keyword_) : read_d4_edge();
}

void NnfReader::read_numbers(std::string_view text) {
  numbers_.clear();
  for (std::string_view word; !(word = take_word(text)).empty();) {
    const char* const end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data(), end, numbers_.emplace_back());
    if (stop != end) refuse(quoted(word) + " is not a whole number");
    if (error != std::errc()) refuse(quoted(word) + " is too large");
  }
}

void NnfReader::read_header() {
  if (numbers_.size() != 3 || std::ranges::min(numbers_) < 0)
    refuse("the header is not 'nnf NODES EDGES VARIABLES'");
  if (numbers_[2] > limits.variables)
    refuse("past the limit on variables (" + grouped(limits.variables) + ")");
  // The number of edges is left alone: compilers disagree on what it counts.
  header = {numbers_[0], numbers_[2]};
}

void NnfReader::read_c2d_node() {
  if (std::ssize(nnf_.nodes) == header->nodes)
    refuse("the header declares " + std::to_string(header->nodes) + " nodes, and this is one more");
  if (keyword_ == 'l') {
    if (numbers_.size() != 1) refuse("the line is not 'L LITERAL'");
    nnf_.root = add_node(Nnf::Kind::literal, checked_literal(numbers_[0]));
    return;
  }
  const bool is_choice = keyword_ == 'o';
  const std::int64_t listed = std::ssize(numbers_) - 1 - is_choice;
  if (listed < 0 || numbers_[is_choice] != listed)
    refuse(is_choice ? "the line is not 'O VARIABLE COUNT' and so many nodes"
                     : "the line is not 'A COUNT' and so many nodes");
  nnf_.root = add_node(is_choice ? Nnf::Kind::disjunction : Nnf::Kind::conjunction);
  for (const std::int64_t child : std::span(numbers_).last(listed)) {
    if (child < 0 || child >= nnf_.root)
      refuse("node " + std::to_string(child) + " is not on an earlier line");
    edges_.emplace_back(nnf_.root, child);
  }
}

void NnfReader::read_d4_node(char kind) {
  if (numbers_.size() != 1 || numbers_[0] < 1)
    refuse(std::string("the line is not '") + kind + " NODE 0'");
  const std::int64_t id = numbers_[0];
  if (id <= std::ssize(counted_) || scattered_.contains(id))
    refuse("node " + std::to_string(id) + " is declared twice");
  const bool is_conjunction = kind == 'a' || kind == 't';
  const std::uint32_t node =
      add_node(is_conjunction ? Nnf::Kind::conjunction : Nnf::Kind::disjunction);
  keywords_.resize(node + 1);
  keywords_[node] = kind;
  id == std::ssize(counted_) + 1 ? counted_.push_back(node) : void(scattered_[id] = node);
}

// An edge with literals stands for their conjunction with its child.
void NnfReader::read_d4_edge() {
  if (numbers_.size() < 2) refuse("the line is not 'PARENT CHILD LITERALS 0'");
  std::uint32_t parent = d4_node(numbers_[0]);
  const std::uint32_t child = d4_node(numbers_[1]);
  if (keywords_[parent] == 't' || keywords_[parent] == 'f')
    refuse("node " + std::to_string(numbers_[0]) + " is a constant, and cannot have an edge");
  if (numbers_.size() > 2 && keywords_[parent] == 'o') {
    const std::uint32_t branch = add_node(Nnf::Kind::conjunction);
    edges_.emplace_back(std::exchange(parent, branch), branch);
  }
  for (const std::int64_t number : std::span(numbers_).subspan(2)) {
    const Literal literal = checked_literal(number);
    const auto [known, is_new] = literals_.try_emplace(literal);
    if (is_new) known->second = add_node(Nnf::Kind::literal, literal);
    edges_.emplace_back(parent, known->second);
  }
  edges_.emplace_back(parent, child);
}

std::uint32_t NnfReader::d4_node(std::int64_t id) const {
  if (id >= 1 && id <= std::ssize(counted_)) return counted_[id - 1];
  const auto found = scattered_.find(id);
  if (found == scattered_.end())
    refuse("node " + std::to_string(id) + " is not declared on an earlier line");
  return found->second;
}

std::uint32_t NnfReader::add_node(Nnf::Kind kind, Literal literal) {
  nnf_.nodes.push_back({kind, literal, line_});
  return nnf_.nodes.size() - 1;
}

Literal NnfReader::checked_literal(std::int64_t number) const {
  if (!number) refuse("0 is not a literal");
  if (number > limits.variables || number < -limits.variables)
    refuse("literal " + std::to_string(number) + " is past the limit on variables (" +
           grouped(limits.variables) + ")");
  if (header && trusts_header_ && std::abs(number) > header->variables)
    refuse("literal " + std::to_string(number) + " is above the header's " +
           std::to_string(header->variables) + " variables");
  return from_dimacs(number);
}

Nnf NnfReader::finish() {
  line_ = 0;
  if (header && std::ssize(nnf_.nodes) < header->nodes)
    refuse("the file is truncated: it has " + std::to_string(nnf_.nodes.size()) + " of its " +
           std::to_string(header->nodes) + " nodes");
  if (nnf_.nodes.empty()) refuse("the circuit has no node");
  nnf_.children = {nnf_.nodes.size(), [&](auto emit) {
                     for (const auto& [parent, child] : edges_) emit(parent, child);
                   }};
  edges_ = {};
  // Without a header, loose ends are the only sign of a file that is cut off.
  nnf_.must_reach_all = !header;
  for (std::uint32_t node = 0; node < keywords_.size(); node++)
    if ((keywords_[node] == 'o' || keywords_[node] == 'a') && nnf_.children[node].empty())
      throw BadCircuit("this node has no edge; the file may be truncated", nnf_.nodes[node].line);
  return std::move(nnf_);
}

}  // namespace ienerve::reader
