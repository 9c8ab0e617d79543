#include "equalities/halves.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "core/random.hpp"

namespace berge::equalities {
namespace {

constexpr double kLongestList = 1 << 20;
constexpr double kWorkPerPair = 12;

// One random combination of all the equalities, modulo 2^64. Every solution meets it, and almost
// nothing else does.
using Key = std::uint64_t;

struct Entry {
  Key key;
  int code;  // the choices of one quarter, in mixed radix
};
using List = std::vector<Entry>;

struct Pair {
  Key key;
  int first;
  int second;
};

// The sums of an entry from each of two lists. The keys are cut into slices by their top bits, and
// the slices are listed one after the other.
class Pairs {
 public:
  Pairs(List first, List second) : first_(std::move(first)), ring_(std::move(second)) {
    std::ranges::stable_sort(ring_, {}, &Entry::key);
    const int size = ring_.size();
    for (const Entry& entry : first_) {
      // The sums rise from where they wrap round.
      const auto start = std::ranges::lower_bound(ring_, Key{0} - entry.key, {}, &Entry::key);
      begins_.push_back(start - ring_.begin());
      ends_.push_back(begins_.back() + size);
    }
    ring_.resize(2 * size);
    std::copy_n(ring_.begin(), size, ring_.begin() + size);
    rewind();
  }

  bool slice_done() const { return row_ == first_.size(); }
  void rewind() { cursors_ = begins_, row_ = 0; }
  void next_slice() { begins_ = cursors_, row_ = 0; }

  // The next pairs whose keys are at most `last`, up to `most` of them.
  void take(Key last, std::size_t most, std::vector<Pair>& pairs) {
    pairs.clear();
    for (; row_ < first_.size(); ++row_) {
      const auto [key, code] = first_[row_];
      int k = cursors_[row_];
      for (const int end = ends_[row_]; k < end && key + ring_[k].key <= last; ++k) {
        if (pairs.size() == most) return void(cursors_[row_] = k);
        pairs.push_back({key + ring_[k].key, code, ring_[k].code});
      }
      cursors_[row_] = k;
    }
  }

 private:
  List first_;
  List ring_;  // sorted, and then once more
  std::vector<int> begins_, cursors_, ends_;
  int row_ = 0;
};

class Halves final : public Enumerator {
 public:
  Halves(const EqualitySystem& system, Progress& progress) : system_(system), progress_(progress) {
    const auto count = [&](int u) { return system.unknowns[u].choices.size(); };
    std::vector<int> order(system.unknowns.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, count);
    for (int u : order) {
      const int half = pairs_in(1) < pairs_in(0);
      const int quarter = 2 * half + (sizes_[2 * half + 1] <= sizes_[2 * half]);
      quarters_[quarter].push_back(u);
      sizes_[quarter] *= count(u);
    }
  }

  bool fits() const { return std::ranges::max(sizes_) <= kLongestList; }
  double estimate() const override { return kWorkPerPair * (pairs_in(0) + pairs_in(1)); }

  Step next(std::int64_t until, std::vector<int>& choices) override {
    if (!left_) prepare();
    while (true) {
      if (find_match()) {
        const Pair &left = stored_[match_], &right = probes_[probe_];
        const std::array codes{left.first, left.second, right.first, right.second};
        for (int quarter = 0; quarter < 4; ++quarter) decode(quarter, codes[quarter], choices);
        return Step::kFound;
      }
      if (progress_.work() >= until) return Step::kPaused;
      progress_.count_node();
      if (right_->slice_done()) {
        if (!left_->slice_done()) {
          right_->rewind();  // an overfull slice is stored in parts
        } else if (last_key_ == ~Key{0}) {
          return Step::kExhausted;
        } else {
          last_key_ += slice_width_;
          left_->next_slice(), right_->next_slice();
        }
        store();
      }
      right_->take(last_key_, capacity_, probes_);
      probe_ = 0, match_ = -1;
      progress_.spend(kWorkPerPair * probes_.size() + sizes_[2]);
    }
  }

 private:
  double pairs_in(int half) const { return sizes_[2 * half] * sizes_[2 * half + 1]; }

  // The left half's keys are its terms; the right half's are what those must be.
  void prepare() {
    Random random(0);
    std::vector<Key> multipliers(system_.targets.size());
    for (Key& multiplier : multipliers) multiplier = random.bits() | 1;
    const auto key_of = [&](const std::vector<Sum>& terms) {
      return std::inner_product(terms.begin(), terms.end(), multipliers.begin(), Key{0});
    };
    std::array<List, 4> lists;
    for (int quarter = 0; quarter < 4; ++quarter) {
      List& list = lists[quarter];
      list = {{quarter == 2 ? key_of(system_.targets) : 0, 0}};
      for (int u : quarters_[quarter]) {
        List longer;
        for (const auto& choice : system_.unknowns[u].choices) {
          const Key key = quarter < 2 ? key_of(choice.terms) : Key{0} - key_of(choice.terms);
          for (const Entry& entry : list) {
            longer.push_back({entry.key + key, static_cast<int>(longer.size())});
          }
        }
        list.swap(longer);
      }
      progress_.spend(100 * list.size());
    }
    left_.emplace(std::move(lists[0]), std::move(lists[1]));
    right_.emplace(std::move(lists[2]), std::move(lists[3]));

    // Each slice visits the whole of both first lists, so it should hold a few times more pairs.
    const double wanted = std::max(4 * std::max(sizes_[0], sizes_[2]), 64.0);
    const int bits = std::bit_width(static_cast<Key>(pairs_in(0) / wanted));
    last_key_ = ~Key{0} >> bits;
    slice_width_ = last_key_ + 1;
    capacity_ = std::min(wanted + wanted / 8, 2 * kLongestList);
    heads_.resize(std::bit_ceil(capacity_));
    marks_.resize(heads_.size());
    store();
  }

  // The keys of a slice share their top bits, and those of round terms their lowest.
  static Key mixed(Key key) { return (key ^ key >> 32) * 0x9e3779b97f4a7c15; }
  std::size_t bucket(Key key) const { return mixed(key) >> 36 & (heads_.size() - 1); }
  static std::uint16_t mark(Key key) { return 1 << (mixed(key) >> 60); }

  void store() {
    left_->take(last_key_, capacity_, stored_);
    std::ranges::fill(marks_, 0);
    links_.resize(stored_.size());
    for (int k = 0; k < stored_.size(); ++k) {
      const std::size_t b = bucket(stored_[k].key);
      links_[k] = heads_[b] | -static_cast<int>(marks_[b] == 0);
      heads_[b] = k;
      marks_[b] |= mark(stored_[k].key);
    }
    progress_.spend(kWorkPerPair * stored_.size() + sizes_[0]);
  }

  bool find_match() {
    for (int k = match_, p = probe_; p < probes_.size(); ++p) {
      const Key key = probes_[p].key;
      if (!(marks_[bucket(key)] & mark(key))) continue;
      for (k = k < 0 ? heads_[bucket(key)] : links_[k]; k >= 0; k = links_[k]) {
        if (stored_[k].key == key) return probe_ = p, match_ = k, true;
      }
    }
    probes_.clear();
    return false;
  }

  void decode(int quarter, int code, std::vector<int>& choices) const {
    for (int u : quarters_[quarter]) {
      const int count = system_.unknowns[u].choices.size();
      choices[u] = code % count, code /= count;
    }
  }

  const EqualitySystem& system_;
  Progress& progress_;
  std::array<std::vector<int>, 4> quarters_;
  std::array<double, 4> sizes_{1, 1, 1, 1};
  std::optional<Pairs> left_, right_;
  Key last_key_ = 0;  // of the current slice
  Key slice_width_ = 0;
  std::size_t capacity_ = 0;

  // The left pairs in a chained hash table. The marks reject most probes without a search.
  std::vector<Pair> stored_;
  std::vector<int> heads_, links_;
  std::vector<std::uint16_t> marks_;
  std::vector<Pair> probes_;
  int probe_ = 0;
  int match_ = -1;
};

}  // namespace

std::unique_ptr<Enumerator> meet_in_the_middle(const EqualitySystem& system, Progress& progress) {
  auto halves = std::make_unique<Halves>(system, progress);
  return halves->fits() ? std::move(halves) : nullptr;
}

}  // namespace berge::equalities
