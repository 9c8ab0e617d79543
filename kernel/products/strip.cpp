#include "products/strip.hpp"

#include <unordered_map>

namespace berge {
namespace {

// The place of the label that `is_alike`, or else their number. Labels need not differ, and looking
// through them all would be quadratic in a large domain.
int find_label(const auto& labels, auto is_alike) {
  constexpr int kMostCompared = 64;
  const auto end = labels.begin() + std::min<int>(labels.size(), kMostCompared);
  const auto found = std::find_if(labels.begin(), end, is_alike);
  return found == end ? labels.size() : found - labels.begin();
}

}  // namespace

Strip::Strip(const Chain& chain, std::span<const int> places, std::span<const int> sequence,
             const Problem& problem)
    : first_(places.front()) {
  for (int i = 0; i < places.size(); ++i) {
    const Layer& layer = chain.layer(i);
    while (first_ + length() < places[i]) {
      steps_.push_back(skipping(layer.sources(), problem.size(sequence[first_ + length()])));
    }
    steps_.push_back(reading(layer, problem.unary(sequence[places[i]])));
  }
}

Strip::Step Strip::reading(const Layer& layer, std::span<const Cost> unary) {
  Step step{.label_of = std::vector(layer.size(), -1), .targets = layer.targets(), .moves = {}};
  std::vector<int> examples;
  for (int a = 0; a < layer.size(); ++a) {
    if (is_forbidden(unary[a])) continue;
    step.label_of[a] = find_label(examples, [&](int b) {
      return std::ranges::equal(layer.arcs(a), layer.arcs(b), [](const Arc& s, const Arc& t) {
        return s.source == t.source && s.target == t.target && s.cost == t.cost;
      });
    });
    if (step.label_of[a] == examples.size()) examples.push_back(a);
  }
  step.labels = std::max<int>(1, examples.size());
  std::vector<std::pair<int, Move>> keyed;
  for (int label = 0; label < examples.size(); ++label) {
    for (const Arc& arc : layer.arcs(examples[label])) {
      keyed.push_back({arc.source * step.labels + label, {arc.target, arc.cost}});
    }
  }
  std::ranges::sort(keyed);
  auto next = keyed.begin();
  for (int key = 0; key < layer.sources() * step.labels; ++key) {
    for (; next != keyed.end() && next->first == key; ++next) step.moves.push_back(next->second);
    step.first_move.push_back(step.moves.size());
  }
  return step;
}

Strip::Step Strip::skipping(int states, int size) {
  Step step{.label_of = std::vector(size, 0), .targets = states, .moves = {}};
  for (int q = 0; q < states; ++q) step.moves.push_back({q, 0}), step.first_move.push_back(q + 1);
  return step;
}

const Strip::Step* Strip::step_at(int position) const {
  return position >= first_ && position < first_ + length() ? &steps_[position - first_] : nullptr;
}

std::optional<Strip> Strip::product(const Strip& left, const Strip& right, std::int64_t max_arcs,
                                    Progress& progress) {
  Strip both(std::min(left.first_, right.first_));
  const int end = std::max(left.first_ + left.length(), right.first_ + right.length());
  std::vector<std::pair<int, int>> states{{0, 0}}, next, labels;
  std::vector<int> number;  // of each pair of targets; -1 between uses
  for (int position = both.first_; position < end; ++position) {
    const Step *one = left.step_at(position), *other = right.step_at(position);
    if (!one && !other) return std::nullopt;
    if (!one || !other) {
      both.steps_.push_back(one ? *one : *other);
      states.clear();
      for (int q = 0; q < both.steps_.back().targets; ++q)
        states.push_back({one ? q : 0, one ? 0 : q});
      max_arcs -= both.steps_.back().moves.size();
      continue;
    }
    Step& step = both.steps_.emplace_back();
    labels.clear();
    for (int a = 0; a < one->label_of.size(); ++a) {
      const std::pair pair{one->label_of[a], other->label_of[a]};
      const int known = find_label(labels, [&](const auto& label) { return label == pair; });
      const bool read = pair.first >= 0 && pair.second >= 0;
      step.label_of.push_back(read ? known : -1);
      if (read && known == labels.size()) labels.push_back(pair);
    }
    if (labels.empty()) labels.push_back({0, 0});
    step.labels = labels.size();
    const std::int64_t pairs = std::int64_t{one->targets} * other->targets;
    if (pairs > 4 * max_arcs || states.size() * labels.size() > 4 * max_arcs) return std::nullopt;
    if (number.size() < pairs) number.resize(pairs, -1);

    next.clear();
    for (const auto& [p, q] : states) {
      for (const auto& [a, b] : labels) {
        for (const Move& s : one->from(p, a)) {
          for (const Move& t : other->from(q, b)) {
            int& target = number[std::int64_t{s.target} * other->targets + t.target];
            if (target < 0) target = next.size(), next.push_back({s.target, t.target});
            step.moves.push_back({target, s.cost + t.cost});
          }
        }
        step.first_move.push_back(step.moves.size());
      }
      if (step.moves.size() > max_arcs) return std::nullopt;
    }
    for (const auto& [p, q] : next) number[std::int64_t{p} * other->targets + q] = -1;
    // Where one of the two ends, the states keep the numbers that the other gives them.
    const bool left_goes_on = left.step_at(position + 1),
               right_goes_on = right.step_at(position + 1);
    step.targets = next.size();
    if (!left_goes_on || !right_goes_on) {
      for (Move& move : step.moves)
        move.target = next[move.target].first + next[move.target].second;
      step.targets = pairs;
    }
    states.swap(next);
    max_arcs -= step.moves.size();
    progress.spend(200 + 4 * step.first_move.size() + 10 * step.moves.size());
  }
  return both;
}

void Strip::minimise(Cost top, Progress& progress) {
  // What each target becomes, and the cost that its future has handed back.
  std::vector<Move> merged(steps_.back().targets, Move{0, 0}), earlier;
  int targets = 1;
  std::unordered_map<std::uint64_t, int> known;
  for (int i = length() - 1; i >= 0; --i) {
    const Step old = std::move(steps_[i]);
    Step& step = steps_[i] = {old.label_of, old.labels, targets, {0}, {}};
    earlier.clear(), known.clear();
    for (int q = 0; q < old.sources(); ++q) {
      const int source = step.sources(), start = step.moves.size();
      Cost least = kForbidden;
      for (int label = 0; label < old.labels; ++label) {
        const int from = step.moves.size();
        for (const Move& move : old.from(q, label)) {
          const Cost cost = move.cost + merged[move.target].cost;
          if (cost >= top) continue;
          step.moves.push_back({merged[move.target].target, cost});
          least = std::min(least, cost);
        }
        if (step.moves.size() > from + 1) {
          const auto moves = std::span(step.moves).subspan(from);
          std::ranges::sort(moves);
          step.moves.resize(step.moves.size() -
                            std::ranges::unique(moves, {}, &Move::target).size());
        }
        step.first_move.push_back(step.moves.size());
      }
      if (i == 0) break;  // the start has nowhere to hand its cost

      std::uint64_t hash = 0;
      for (int label = 0; label < old.labels; ++label) {
        const int key = source * old.labels + label;
        for (int m = step.first_move[key]; m < step.first_move[key + 1]; ++m) {
          Move& move = step.moves[m];
          hash = ((hash * 8191 + label + 1) * 2147483647 + move.target) * 524287 +
                 (move.cost -= least);
        }
      }
      const int twin = known.try_emplace(hash, source).first->second;
      bool same = twin != source;
      for (int label = 0; same && label < old.labels; ++label) {
        same = std::ranges::equal(step.from(twin, label), step.from(source, label));
      }
      earlier.push_back({same ? twin : source, least});
      if (same || is_forbidden(least)) {
        step.moves.resize(start), step.first_move.resize(source * old.labels + 1);
        if (twin == source) known.erase(hash);
      }
    }
    merged.swap(earlier);
    targets = step.sources();
    progress.spend(300 + 50 * old.sources() + 15 * old.moves.size());
  }
}

std::shared_ptr<const Chain> Strip::chain(std::span<const int> sequence) const {
  Chain::Layers layers;
  std::vector<Transition> transitions;
  for (const Step& step : steps_) {
    transitions.clear();
    for (int a = 0; a < step.label_of.size(); ++a) {
      for (int q = 0; step.label_of[a] >= 0 && q < step.sources(); ++q) {
        for (const Move& move : step.from(q, step.label_of[a])) {
          transitions.push_back({q, a, move.target, move.cost});
        }
      }
    }
    layers.push_back(
        std::make_shared<Layer>(step.sources(), step.label_of.size(), step.targets, transitions));
  }
  const auto scope = sequence.subspan(first_, length());
  return std::make_shared<Chain>(std::vector(scope.begin(), scope.end()), std::move(layers));
}

int Strip::width() const { return std::ranges::max_element(steps_, {}, &Step::targets)->targets; }

std::int64_t Strip::arcs() const {
  std::int64_t arcs = 0;
  for (const Step& step : steps_) arcs += step.moves.size();
  return arcs;
}

}  // namespace berge
