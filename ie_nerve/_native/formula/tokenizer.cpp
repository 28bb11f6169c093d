#include "formula/tokenizer.hpp"

#include <algorithm>

namespace ienerve::reader {
namespace {

constexpr char kControlZ = 0x1a;
constexpr std::ptrdiff_t kMostDigits = 18;  // So many cannot overflow 64 bits.
constexpr std::size_t kQuotedBytes = 64;
constexpr std::string_view kWeightStart = "c p weight ";

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
bool is_sign(char byte) { return byte == '-' || byte == '+'; }
bool is_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
bool is_beyond_ascii(char byte) { return (byte & 0x80) != 0; }
bool is_printable(char byte) { return byte >= ' ' && byte <= '~'; }
bool is_relation(char byte) { return byte == '<' || byte == '=' || byte == '>'; }
bool ends_token(char byte) { return is_space(byte) || byte == kControlZ; }
char to_lower(char byte) { return byte >= 'A' && byte <= 'Z' ? char(byte - 'A' + 'a') : byte; }

std::string_view first_word(std::string_view text) {
  const auto start = std::find_if_not(text.begin(), text.end(), is_space);
  return {start, std::find_if(start, text.end(), ends_token)};
}

// "x1 2 0" and "x 1 2 0" do; "xylophone" does not.
bool starts_xor(std::string_view text) {
  return to_lower(text[0]) == 'x' &&
         (text.size() == 1 || is_digit(text[1]) || is_sign(text[1]) || is_space(text[1]));
}

bool starts_with_literal(std::string_view word) {
  if (word.starts_with('-')) word.remove_prefix(1);
  return !word.empty() && is_digit(word[0]);
}

}  // namespace

Tokenizer::Event Tokenizer::scan(std::string_view& text) {
  while (!text.empty()) {
    if (!in_directive_) {
      const Event event = circuit ? skip_spaces(text) : scan_literals(text);
      if (event != Event::kDirective) return event;
      in_directive_ = true;
      found.clear();
    }
    const std::size_t length = std::min(text.find('\n'), text.size());
    if (found.size() + length > line_limit_) return Event::kLongLine;
    found.append(text.substr(0, length));
    text.remove_prefix(length);
    if (text.empty()) break;
    in_directive_ = false;
    if (to_lower(found[0]) != 'c') {
      if (!circuit) return Event::kDirective;
      circuit->add_line(found, line);
      continue;
    }
    if (found.starts_with(kWeightStart) && std::ranges::all_of(found, is_printable)) {
      weight_comments.append(found, kWeightStart.size()).push_back('\n');
      weight_lines.push_back(line);
      continue;
    }
    const bool is_joined = found.size() == 1 || !is_space(found[1]);
    const std::string_view comment = std::string_view(found).substr(is_joined ? 0 : 1);
    const std::string_view word = first_word(comment);
    if (is_keyword(word)) return Event::kDirective;
    if (starts_with_literal(word) || word == "varname") {
      numbered_comments.append(comment).push_back('\n');
    } else if (std::any_of(word.begin(), word.end(), is_beyond_ascii)) {
      return Event::kDirective;  // A keyword may hide beside a no-break space.
    }
  }
  return Event::kEndOfChunk;
}

void Tokenizer::close() {
  (in_xor_ ? xors : clauses).push_back(0);
  (in_xor_ ? xor_count : clause_count)++;
  open_ = in_xor_ = false;
}

bool Tokenizer::abandon_clause() {
  if (!open_ || in_xor_) return false;
  open_ = false;
  return true;
}

// Returns kDirective with `text` at the directive's first byte.
Tokenizer::Event Tokenizer::scan_literals(std::string_view& text) {
  const char* const end = text.data() + text.size();
  for (const char* next = text.data(); next != end;) {
    if (is_space(*next)) {
      line += *next++ == '\n';
      continue;
    }
    const std::string_view rest(next, end);
    // Signs are as good as random, so they are kept out of the branches.
    const std::int32_t sign = 1 - 2 * (*next == '-');
    next += (*next == '-') | (*next == '+');
    const char* const digits = next;
    std::uint64_t variable = 0;
    for (; next != end && is_digit(*next); next++) variable = 10 * variable + (*next - '0');

    if (next == rest.data()) {
      if (!open_ && starts_xor(rest)) {
        open_ = in_xor_ = true;
        last_literal_line = line;
        next++;
        continue;
      }
      const bool inside_clause = open_ && (last_literal_line == line || starts_xor(rest));
      const bool ends_clause = *next == kControlZ || (is_relation(*next) && !in_xor_);
      if (inside_clause && !ends_clause) return refuse(Event::kNotALiteral, rest);
      text = rest;
      return Event::kDirective;
    }
    if (next == digits || (next != end && !ends_token(*next)))
      return refuse(Event::kNotALiteral, rest);
    if (next - digits > kMostDigits || variable > std::uint64_t(variable_limit)) {
      text = rest;
      return refuse(Event::kLargeVariable, rest);
    }

    last_literal_line = line;
    if (variable == 0) {
      if (digits != rest.data()) return refuse(Event::kNotALiteral, rest);
      close();
      continue;
    }
    if (std::int32_t(variable) > largest_variable) {
      largest_variable = std::int32_t(variable);
      largest_variable_line = line;
    }
    (in_xor_ ? xors : clauses).push_back(sign * std::int32_t(variable));
    open_ = true;
  }
  text = {};
  return Event::kEndOfChunk;
}

Tokenizer::Event Tokenizer::skip_spaces(std::string_view& text) {
  for (; !text.empty() && is_space(text[0]); text.remove_prefix(1)) line += text[0] == '\n';
  return text.empty() ? Event::kEndOfChunk : Event::kDirective;
}

Tokenizer::Event Tokenizer::refuse(Event why, std::string_view from_token) {
  found = first_word(from_token.substr(0, kQuotedBytes));
  return why;
}

bool Tokenizer::is_keyword(std::string_view word) const {
  return std::ranges::any_of(keywords_, [word](const std::string& keyword) {
    return std::ranges::equal(word, keyword, {}, to_lower);
  });
}

}  // namespace ienerve::reader
