// From clauses to values. Every variable but a witness has a home: a group whose value tells the
// variable's truth, and carries its weight. A clause within two homes becomes conflicts.
#include "exactly_one/model.hpp"

namespace ienerve::exactly_one {
namespace {

constexpr std::uint32_t kNone = -1;
constexpr std::size_t kMostConflictsPerClause = 1 << 2 * kLargestBundle;

class Translator {
 public:
  Translator(const Problem& problem, const Structure& structure)
      : problem_(problem),
        shown_(problem.variables - problem.hidden),
        value_of_(2 * problem.variables, kNone),
        homes_(problem.variables) {
    model_.is_projected = problem.hidden;
    add_exactly_one(structure.exactly_one);
    for (const Clause& clique : structure.at_most_one) {
      Values values = values_for(clique);
      values.push_back(model_.add_value());
      model_.add_group(std::move(values), Role::counted);
      move_in(clique, model_.groups.size() - 1);
    }
    for (const Bundle& bundle : structure.bundles) add_bundle(bundle);
    for (const Literal literal : structure.witnesses) {
      value_for(literal);
      homes_[variable_of(literal)].member = literal;
    }
    for (Variable variable = 0; variable < homes_.size(); variable++)
      if (homes_[variable].group == kNone && homes_[variable].member == kNone) {
        model_.add_group(values_for({positive(variable), negative(variable)}), role_of(variable));
        move_in({positive(variable)}, model_.groups.size() - 1);
        homes_[variable].has_both = true;
      }
  }

  // Whether it became conflicts.
  bool add(const Clause& clause) {
    if (add_as_conflicts(clause)) return true;
    Values values;
    for (const Literal literal : clause)
      if (const Home& home = homes_[variable_of(literal)]; home.member != kNone)
        values.push_back(value_for(literal));
      else
        for (const Value value : model_.groups[home.group].values)
          if (makes_true(value, literal)) values.push_back(value);
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    model_.add_group(std::move(values), Role::clause);
    return false;
  }

  Model finish() {
    for (Variable variable = 0; variable < homes_.size(); variable++) {
      const Values both{value_of_[positive(variable)], value_of_[negative(variable)]};
      if (!homes_[variable].has_both && !std::ranges::count(both, kNone))
        model_.add_group(both, Role::derived);
      if (variable < shown_) add_makers(variable);
    }
    model_.settle();
    return std::move(model_);
  }

 private:
  struct Home {
    std::uint32_t group = kNone;
    Literal member = kNone;  // The literal that is a value of the group. None in a bundle.
    std::uint32_t bit = 0;   // In a bundle: which bit of the value's place the variable is.
    bool has_both = false;   // Whether the group is the variable's two literals.
  };

  Role role_of(Variable variable) const { return variable < shown_ ? Role::counted : Role::hidden; }

  Value value_for(Literal literal) {
    if (value_of_[literal] == kNone) value_of_[literal] = model_.add_value();
    return value_of_[literal];
  }

  Values values_for(const Clause& literals) {
    Values values;
    for (const Literal literal : literals) values.push_back(value_for(literal));
    return values;
  }

  void move_in(const Clause& literals, std::uint32_t group) {
    for (const Literal literal : literals)
      if (Home& home = homes_[variable_of(literal)];
          home.group == kNone &&
          (variable_of(literal) >= shown_ || model_.groups[group].role == Role::counted))
        home = {.group = group, .member = literal};
  }

  void add_exactly_one(const std::vector<Clause>& groups) {
    for (const Clause& literals : groups)
      model_.groups.push_back({values_for(literals), role_of(variable_of(literals.back()))});
    for (const std::uint32_t index : cover(model_.groups, model_.weights.size()))
      move_in(groups[index], index);
    for (std::uint32_t index = 0; index < groups.size(); index++) move_in(groups[index], index);
  }

  void add_bundle(const Bundle& bundle) {
    Values values(1 << bundle.size());
    for (Value& value : values) value = model_.add_value();
    for (std::uint32_t bit = 0; bit < bundle.size(); bit++)
      homes_[bundle[bit]] = {.group = std::uint32_t(model_.groups.size()), .bit = bit};
    model_.add_group(std::move(values), role_of(bundle.front()));
  }

  // The value must be of the literal's home.
  bool makes_true(Value value, Literal literal) const {
    const Home& home = homes_[variable_of(literal)];
    if (home.member != kNone) return (value == value_of_[home.member]) == (literal == home.member);
    const std::uint32_t place = value - model_.groups[home.group].values.front();
    return (place >> home.bit & 1) != is_negative(literal);
  }

  // The values that make the literals false, which must share a home.
  void find_falsifiers(const Clause& literals, Values& values) const {
    values.clear();
    if (literals.size() == 1 && value_of_[negation(literals[0])] != kNone)
      return values.push_back(value_of_[negation(literals[0])]);
    for (const Value value : model_.groups[homes_[variable_of(literals[0])].group].values)
      if (std::ranges::none_of(literals, [&](Literal each) { return makes_true(value, each); }))
        values.push_back(value);
  }

  bool add_as_conflicts(const Clause& clause) {
    const auto group_of = [&](Literal literal) { return homes_[variable_of(literal)].group; };
    for (Clause& side : sides_) side.clear();
    if (clause.size() == 2) {
      for (const int side : {0, 1}) sides_[side].push_back(clause[side]);
    } else {
      for (const Literal literal : clause) {
        Clause& side = sides_[group_of(literal) != group_of(clause.front())];
        if (!side.empty() && group_of(literal) != group_of(side.front())) return false;
        if (group_of(literal) == kNone && clause.size() > 1) return false;
        side.push_back(literal);
      }
    }
    find_falsifiers(sides_[0], falsifiers_[0]);
    if (sides_[1].empty()) {
      for (const Value value : falsifiers_[0]) model_.add_conflict(value, value);
      return true;
    }
    find_falsifiers(sides_[1], falsifiers_[1]);
    if (falsifiers_[0].size() * falsifiers_[1].size() > kMostConflictsPerClause) return false;
    for (const Value one : falsifiers_[0])
      for (const Value other : falsifiers_[1]) model_.add_conflict(one, other);
    return true;
  }

  void add_makers(Variable variable) {
    model_.makers.resize(positive(variable + 1));
    for (const Value value : model_.groups[homes_[variable].group].values) {
      const bool is_true = makes_true(value, positive(variable));
      model_.makers[positive(variable) + !is_true].push_back(value);
      if (problem_.weights.empty()) continue;
      const auto& [when_true, when_false] = problem_.weights[variable];
      model_.weights[value] *= is_true ? when_true : when_false;
    }
  }

  const Problem& problem_;
  const Variable shown_;
  Model model_;
  Values value_of_;  // By literal.
  std::vector<Home> homes_;
  Clause sides_[2];
  Values falsifiers_[2];
};

}  // namespace

std::optional<Model> translate(const Problem& problem, const Structure& structure,
                               const Options& options, Budget& budget) {
  Translator translator(problem, structure);
  std::size_t loose = 0;
  for (const Clause& clause : structure.clauses) {
    budget.spend(100);
    if (!translator.add(clause) && ++loose > options.most_loose * problem.variables)
      return std::nullopt;
  }
  Model model = translator.finish();
  model.drop_unsupported(budget);
  return model;
}

}  // namespace ienerve::exactly_one
