#include "dual/granularity.hpp"

#include <bit>
#include <numeric>

namespace berge::dual {
namespace {

// Parity is not looked for when the bit vectors of all the nodes would take more words than this.
constexpr std::int64_t kMaxWords = 2'000'000;

using Word = std::uint64_t;

// Linear equations modulo two, by Gaussian elimination. Bit 0 is the constant term.
class Equations {
 public:
  explicit Equations(int words) : words_(words), pivots_(64 * words) {}

  // Adds form = 0, and returns whether the system is still consistent.
  bool add(std::vector<Word>& form, Progress& progress) {
    for (int w = words_ - 1; w >= 0; --w) {
      while (form[w]) {
        const int bit = 64 * w + std::bit_width(form[w]) - 1;
        if (bit == 0) return false;
        if (pivots_[bit].empty()) return pivots_[bit] = form, true;
        for (int k = 0; k <= w; ++k) form[k] ^= pivots_[bit][k];
        progress.spend(5 + w);
      }
    }
    return true;
  }

 private:
  int words_;
  std::vector<std::vector<Word>> pivots_;
};

// The unknowns are the shifts of each choice's slots but the first, which makes up the difference.
bool can_be_made_even(const Relaxation& relaxation, Cost step, Progress& progress) {
  const std::size_t words = (relaxation.slot_choice.size() - relaxation.choices.size()) / 64 + 1;
  if (words * (relaxation.gates.size() + relaxation.slot_choice.size()) > kMaxWords) return false;
  std::vector<Word> slots(relaxation.slot_choice.size() * words, 0), nodes, equation(words);
  for (int choice = 0, bit = 0; choice < relaxation.choices.size(); ++choice) {
    const auto copies = relaxation.copies(choice);
    for (int slot : copies.subspan(1)) {
      ++bit;
      for (int s : {copies[0], slot}) slots[s * words + bit / 64] |= Word{1} << bit % 64;
    }
  }
  Equations equations(words);
  for (const Circuit& circuit : relaxation.circuits) {
    nodes.assign(circuit.nodes() * words, 0);
    Word* node = std::copy_n(&slots[circuit.first_slot * words], circuit.slots * words,
                             &nodes[kFirstInput * words]);
    for (const Gate& g : relaxation.gates_of(circuit)) {
      for (int w = 0; w < words; ++w, ++node) {
        *node = nodes[g.a * words + w] ^ nodes[g.b * words + w];
        equation[w] = *node ^ nodes[g.c * words + w] ^ nodes[g.d * words + w];
      }
      equation[0] ^= g.cost / step % 2;
      if (g.c != kNever && !equations.add(equation, progress)) return false;
    }
    progress.spend(3 * nodes.size());
  }
  return true;
}

}  // namespace

Cost granularity(const Relaxation& relaxation, Cost unit, Progress& progress) {
  Cost rates = 0;
  for (const Row& row : relaxation.rows) {
    for (Cost rate : {row.under, row.over}) rates = std::gcd(rates, is_forbidden(rate) ? 0 : rate);
  }
  Cost step = rates;
  for (const Gate& gate : relaxation.gates) {
    if (step == unit) break;
    step = std::gcd(step, gate.cost);
  }
  if (step == 0) return unit;
  return rates / step % 2 == 0 && can_be_made_even(relaxation, step, progress) ? 2 * step : step;
}

}  // namespace berge::dual
