// A weighted automaton unrolled over a stretch of a sequence, in the form that makes products
// cheap: arcs are found by their source, and values that behave alike share a label.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/progress.hpp"
#include "factors/chain.hpp"

namespace berge {

class Strip {
 public:
  // `places` are the ascending positions, in `sequence`, of the chain's variables.
  Strip(const Chain& chain, std::span<const int> places, std::span<const int> sequence,
        const Problem& problem);

  // Prices a word by the sum of both. Nothing if that takes more than `max_arcs` before minimising.
  static std::optional<Strip> product(const Strip& left, const Strip& right, std::int64_t max_arcs,
                                      Progress& progress);
  // Drops dead ends and merges the states whose futures differ by a constant only.
  void minimise(Cost top, Progress& progress);
  std::shared_ptr<const Chain> chain(std::span<const int> sequence) const;

  int first() const { return first_; }
  int length() const { return steps_.size(); }
  int width() const;
  std::int64_t arcs() const;

 private:
  struct Move {
    int target;
    Cost cost;
    auto operator<=>(const Move&) const = default;
  };
  struct Step {
    std::vector<int> label_of;  // each value, or -1 if it is never read
    int labels = 1;
    int targets = 1;
    std::vector<int> first_move{0};  // of each source and label
    std::vector<Move> moves;

    int sources() const { return (first_move.size() - 1) / labels; }
    std::span<const Move> from(int source, int label) const {
      const int* first = &first_move[source * labels + label];
      return {moves.data() + first[0], moves.data() + first[1]};
    }
  };

  explicit Strip(int first) : first_(first) {}
  static Step reading(const Layer& layer, std::span<const Cost> unary);
  static Step skipping(int states, int size);
  const Step* step_at(int position) const;

  int first_;
  std::vector<Step> steps_;
};

}  // namespace berge
