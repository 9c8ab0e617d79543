#include "learning/reach.hpp"

#include <array>
#include <bit>
#include <utility>

namespace berge::learning {
namespace {

constexpr int kBits = 64;
constexpr std::int64_t kWorkPerDiagonal = 6;

Word lowest(int bits) { return bits == kBits ? ~Word{0} : (Word{1} << bits) - 1; }

bool fits(const Chain& chain) {
  return std::ranges::all_of(chain.layers(), [](const auto& layer) {
    return layer->targets() <= kBits && layer->size() <= kBits && !layer->arcs().empty();
  });
}

}  // namespace

const Chain* hard_chain(const Factor& factor) {
  const auto* chain = dynamic_cast<const Chain*>(&factor);
  for (int i = 0; chain && i < chain->arity(); ++i) {
    if (i > 0 && chain->layers()[i] == chain->layers()[i - 1]) continue;
    if (std::ranges::any_of(chain->layer(i).arcs(), &Arc::cost)) return nullptr;
  }
  return chain;
}

Reach::Reach(const Problem& problem) : problem_(problem) {
  for (const auto& factor : problem.factors()) {
    const Chain* chain = hard_chain(*factor);
    first_word_.push_back(chain && fits(*chain) ? words() : -1);
    if (first_word_.back() >= 0) add_chain(*chain);
  }
  for (int x = 0; x < problem.variables(); ++x) {
    for (const auto [factor, position] : problem.occurrences(x)) {
      if (first_word_[factor] < 0) continue;
      readers_.push_back(first_word_[factor] + position);
      steps_[readers_.back()].variable = words();
    }
    variable_word_.push_back(readers_.size() > first_reader_.back() ? words() : -1);
    if (variable_word_.back() < 0) continue;
    first_reader_.push_back(readers_.size());
    Word& values = words_.emplace_back(0);
    for (int a = 0; a < problem.size(x); ++a) {
      values |= Word{!is_forbidden(problem.unary(x)[a])} << a;
    }
  }
  // Each change on the trail takes a bit away.
  std::size_t bits = 1;
  for (Word word : words_) bits += std::popcount(word);
  trail_.resize(bits);
  visits_ += bits;
}

void Reach::add_chain(const Chain& chain) {
  std::array<Word, kBits> sources{};
  const Layer* previous = nullptr;
  for (const auto& layer : chain.layers()) {
    words_.push_back(lowest(layer->sources()));
    if (std::exchange(previous, layer.get()) == layer.get()) {
      steps_.push_back(steps_.back());
      continue;
    }
    const int first = diagonals_.size();
    for (int a = 0; a < layer->size(); ++a) {
      Word rotations = 0;
      for (const Arc& arc : layer->arcs(a)) {
        const int rotation = (arc.target - arc.source + kBits) % kBits;
        rotations |= Word{1} << rotation;
        sources[rotation] |= Word{1} << arc.source;
      }
      for (; rotations; rotations &= rotations - 1) {
        const int rotation = std::countr_zero(rotations);
        diagonals_.push_back({std::exchange(sources[rotation], 0), Word{1} << a, rotation});
      }
    }
    steps_.push_back({first, static_cast<int>(diagonals_.size()) - first, -1});
  }
  words_.push_back(1);
  steps_.push_back({0, 0, -1});
  visits_ += chain.arcs();
}

// A change runs along its chain in each direction until it dies out. The state is held in locals,
// since any write to a word might otherwise be taken to change it.
bool Reach::propagate() {
  Word* const words = words_.data();
  const Step* const steps = steps_.data();
  const Diagonal* const diagonals = diagonals_.data();
  Change* trail = trail_.data() + changes_;
  std::int64_t visits = 0;
  bool alive = true;

  // Narrows the variable of layer i and the boundary on one side. Returns whether to go on.
  const auto revise = [&]<bool kForward>(int i, std::bool_constant<kForward>) {
    const Step step = steps[i];
    const Word from = words[i], to = words[i + 1], domain = words[step.variable];
    Word states = 0, values = 0;
    for (const Diagonal& diagonal : std::span(diagonals + step.first_diagonal, step.diagonals)) {
      const Word value = domain & diagonal.value;
      const Word open = from & diagonal.sources & -Word{value != 0};
      const Word ends = kForward ? std::rotl(open, diagonal.rotation) & to
                                 : std::rotr(to, diagonal.rotation) & open;
      states |= ends;
      values |= value & -Word{ends != 0};
    }
    visits += step.diagonals;
    if (values != domain) {
      if (!values) return alive = false;
      *trail++ = {step.variable, std::exchange(words[step.variable], values)};
      for (int reader : readers(step.variable)) {
        if (reader != i) queue_.push_back(reader);
      }
    }
    if (states == (kForward ? to : from)) return false;
    *trail++ = {i + kForward, std::exchange(words[i + kForward], states)};
    return true;
  };

  for (std::size_t head = 0; alive && head < queue_.size(); ++head) {
    for (int i = queue_[head]; revise(i, std::false_type());) --i;
    for (int i = queue_[head]; alive && revise(i, std::true_type());) ++i;
  }
  changes_ = trail - trail_.data();
  visits_ += visits;
  return alive;
}

bool Reach::establish() {
  if (std::ranges::count(words_, 0)) return false;
  queue_ = readers_;
  return propagate();
}

// The ends of a chain have one state, so they are never narrowed and no change runs off them.
bool Reach::keep(int word, Word bits) {
  bits &= words_[word];
  if (bits == 0 || bits == words_[word]) return bits != 0;
  trail_[changes_++] = {word, std::exchange(words_[word], bits)};
  if (word < boundaries()) {
    queue_ = {word - 1, word};
  } else {
    queue_.assign(readers(word).begin(), readers(word).end());
  }
  return propagate();
}

void Reach::undo(std::size_t changes) {
  for (std::size_t i = changes_; i-- > changes;) words_[trail_[i].word] = trail_[i].before;
  changes_ = changes;
}

std::int64_t Reach::take_work() { return kWorkPerDiagonal * std::exchange(visits_, 0); }

bool Reach::is_decided(int factor) const {
  return std::ranges::all_of(problem_.factor(factor).scope(),
                             [&](int x) { return std::has_single_bit(words_[variable_word_[x]]); });
}

Chain Reach::trimmed(int factor) const {
  const auto& chain = static_cast<const Chain&>(problem_.factor(factor));
  Chain::Layers layers;
  std::vector<Transition> kept;
  for (int i = 0, word = first_word_[factor]; i < chain.arity(); ++i, ++word) {
    const Word from = words_[word], to = words_[word + 1];
    kept.clear();
    for (int a = 0; a < chain.size(i); ++a) {
      if (!(words_[steps_[word].variable] >> a & 1)) continue;
      for (const Arc& arc : chain.layer(i).arcs(a)) {
        if (!(from >> arc.source & to >> arc.target & 1)) continue;
        kept.push_back({std::popcount(from & lowest(arc.source)), a,
                        std::popcount(to & lowest(arc.target)), 0});
      }
    }
    layers.push_back(
        std::make_shared<Layer>(std::popcount(from), chain.size(i), std::popcount(to), kept));
  }
  return Chain(chain.scope(), std::move(layers));
}

}  // namespace berge::learning
