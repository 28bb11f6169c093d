// The hot loop of the DIMACS reader. It packs literals and skips plain comments; every other line
// goes to the caller, who knows the dialects.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "formula/nnf.hpp"

namespace ienerve::reader {

// Text comes in chunks. Lines end in \n, and a chunk may end anywhere but inside a literal.
class Tokenizer {
 public:
  enum class Event {
    kEndOfChunk,
    kDirective,      // `found` is a line that holds no literals, or the rest of one.
    kNotALiteral,    // `found` stands where only a literal can.
    kLargeVariable,  // `found` is a literal whose variable is above `variable_limit`. It is not
                     // consumed, so the scan can go on under a higher limit.
    kLongLine,       // A comment or directive is longer than the line limit.
  };

  // A comment is a directive if its first word is one of the lower-case `keywords`. That word
  // includes the c where no space follows it.
  Tokenizer(std::vector<std::string> keywords, std::size_t line_limit)
      : keywords_(std::move(keywords)), line_limit_(line_limit) {}

  // Consumes the front of `text`, up to the next event.
  Event scan(std::string_view& text);

  // Whether the last clause or XOR still lacks its 0.
  bool is_open() const { return open_; }
  void close();
  // Ends the open clause without a 0 and without counting it. False if there is none.
  bool abandon_clause();

  // Once there is one, it gets every line that is no comment, and `scan` may throw BadCircuit.
  std::optional<NnfReader> circuit;

  std::int32_t variable_limit = 0;
  std::int64_t line = 1;
  std::string found;

  // The caller may empty these at any time.
  std::vector<std::int32_t> clauses, xors;
  // Those that start with a literal or with `varname`: a line each, without the c.
  std::string numbered_comments;
  // What follows `c p weight ` where a line has just that and printable ASCII: a line each. A
  // network has hundreds of thousands, which would be slow as one event each.
  std::string weight_comments;
  std::vector<std::int64_t> weight_lines;

  std::int64_t clause_count = 0, xor_count = 0;
  std::int64_t last_literal_line = 0;
  std::int32_t largest_variable = 0;
  std::int64_t largest_variable_line = 0;

 private:
  Event scan_literals(std::string_view& text);
  Event skip_spaces(std::string_view& text);
  Event refuse(Event why, std::string_view from_token);
  bool is_keyword(std::string_view word) const;

  std::vector<std::string> keywords_;
  std::size_t line_limit_;
  bool open_ = false, in_xor_ = false, in_directive_ = false;
};

}  // namespace ienerve::reader
