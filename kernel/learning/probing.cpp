#include "learning/probing.hpp"

namespace berge::learning {
namespace {

// `votes` is all zeros before and after.
void probe_variable(Sat& sat, std::span<const Literal> values, std::vector<int>& votes) {
  std::vector<Literal> voted;
  int tried = 0;
  for (Literal value : values) {
    if (!sat.is_free(value)) continue;
    const std::size_t facts = sat.trail().size();
    if (!sat.try_literal(value)) {
      sat.learn();
      if (!sat.settle()) break;
      continue;
    }
    ++tried;
    for (Literal implied : std::span(sat.trail()).subspan(facts)) {
      if (votes[implied]++ == 0) voted.push_back(implied);
    }
    sat.backtrack(0);
  }
  for (Literal implied : voted) {
    if (votes[implied] == tried && !sat.is_refuted()) sat.add_clause({implied});
    votes[implied] = 0;
  }
}

}  // namespace

void probe_values(Domains& domains, const Progress& progress, std::int64_t until) {
  Sat& sat = domains.sat();
  std::vector<int> votes(2 * sat.atoms(), 0);
  for (std::size_t facts = 0; sat.trail().size() > facts;) {
    facts = sat.trail().size();
    for (int x = 0; x < domains.problem().variables(); ++x) {
      if (!sat.settle() || progress.work() >= until) return;
      probe_variable(sat, domains.literals(x), votes);
    }
  }
}

Backbone::Backbone(Domains& domains) : sat_(domains.sat()) {
  for (int x = 0; x < domains.problem().variables(); ++x) {
    candidates_.push_back(domains.literal(x, domains.value(x)));
  }
}

bool Backbone::test(std::int64_t until) {
  sat_.spend(4 * candidates_.size());
  std::erase_if(candidates_, [&](Literal literal) { return sat_.is_fact(literal); });
  if (is_known()) return false;
  // The literal of most recent conflicts is the likeliest to be settled by what was learnt there.
  const Literal doubted =
      std::ranges::max(candidates_, {}, [&](Literal literal) { return sat_.activity(literal); });
  if (sat_.solve(std::array{negated(doubted)}, until) != Answer::kModel) return false;
  std::erase_if(candidates_, [&](Literal literal) { return sat_.is_false(literal); });
  return true;
}

}  // namespace berge::learning
