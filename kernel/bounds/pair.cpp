#include "bounds/pair.hpp"

#include "core/simd.hpp"

namespace berge {
namespace {

// Applied to a unary cost, keeps all of it, or only that the value is removed.
constexpr Cost lending_mask(bool lends) { return lends ? ~Cost{0} : kForbidden; }

// Raises each loan to what row a lacks there, and makes a the support where it does.
BERGE_VECTORISED void raise_loans(const Cost* __restrict row, Cost shift,
                                  const Cost* __restrict shifts, int size, int a,
                                  Cost* __restrict loans, int* __restrict supports) {
  for (int b = 0; b < size; ++b) {
    const Cost lack = shift + shifts[b] - row[b], loan = loans[b];
    const int raised = -static_cast<int>(lack > loan);
    supports[b] ^= (supports[b] ^ a) & raised;
    loans[b] = std::max(loan, lack);
  }
}

}  // namespace

Pair::Context::Context(Network& network_, Progress& progress_)
    : network(network_),
      progress(progress_),
      weights(network.problem().largest_size()),
      gains(weights),
      loans(weights) {}

Pair::Pair(Context& context, int f, const DenseTable& table)
    : context_(context), f_(f), supports_(table.slots(), 0) {
  const Network& network = context.network;
  const auto& scope = table.scope();
  last_ = network.problem().rank(scope[0]) < network.problem().rank(scope[1]);
  for (int i : {0, 1}) {
    const auto& rows = i == 0 ? table.cells().costs : table.cells().transposed;
    sides_[i] = {scope[i],
                 table.size(i),
                 rows.data(),
                 network.unary(scope[i]),
                 network.shifts(f, i),
                 &supports_[table.first_slot(i)]};
  }
}

// Lists the values that have no support, and what each gains by getting one.
bool Pair::find_gains(int position, bool lends) {
  const Side own = sides_[position], other = sides_[1 - position];
  const Cost mask = lending_mask(lends);
  Cost* weights = context_.weights.data();
  context_.gainers.clear();
  int scans = 0;
  const Cost* row = own.rows;
  for (int a = 0; a < own.size; ++a, row += other.size) {
    if (is_forbidden(own.unary[a])) continue;
    int b = own.supports[a];
    if (row[b] + (other.unary[b] & mask) - other.shifts[b] == own.shifts[a]) continue;
    if (scans++ == 0) {
      for (b = 0; b < other.size; ++b) weights[b] = (other.unary[b] & mask) - other.shifts[b];
    }
    own.supports[a] = b = best_index(row, weights, other.size);
    context_.gains[a] = row[b] + weights[b] - own.shifts[a];
    if (context_.gains[a] > 0) context_.gainers.push_back(a);
  }
  context_.progress.spend(15 + 2 * own.size + scans * (other.size + 8));
  return !context_.gainers.empty();
}

bool Pair::fits(int position, int a, Cost amount) const {
  return std::abs(sides_[position].shifts[a] + amount) <= context_.network.shift_limit(f_);
}

bool Pair::give_simple(int position) {
  if (!find_gains(position, false)) return false;
  Network& network = context_.network;
  for (int a : context_.gainers) {
    const Cost gain = context_.gains[a];
    if (gain >= network.problem().top()) {
      network.remove(sides_[position].variable, a);
    } else if (fits(position, a, gain)) {
      network.project(f_, position, a, gain);
    }
  }
  return true;
}

bool Pair::find_simple() {
  // Any supported tuple supports a fixed variable too.
  const auto is_fixed = [&](int i) { return context_.network.size(sides_[i].variable) == 1; };
  if (is_fixed(last_)) return give_simple(1 - last_);
  const bool moved = give_simple(last_);
  return (!is_fixed(1 - last_) && give_simple(1 - last_)) || moved;
}

bool Pair::find_full(int target, bool lends) {
  if (!find_gains(target, lends)) return false;
  Network& network = context_.network;
  const Side own = sides_[target], other = sides_[1 - target];
  const Cost* gains = context_.gains.data();
  std::erase_if(context_.gainers, [&](int a) {
    const bool hopeless = gains[a] >= network.problem().top();
    if (hopeless) network.remove(own.variable, a);
    return hopeless;
  });

  // Each value of the other side lends what its most demanding row would otherwise lack.
  Cost* loans = context_.loans.data();
  std::fill_n(loans, other.size, 0);
  bool within_limits = true;
  for (int a : context_.gainers) {
    const Cost* row = own.rows + static_cast<std::size_t>(a) * other.size;
    raise_loans(row, own.shifts[a] + gains[a], other.shifts, other.size, a, loans, other.supports);
    within_limits &= fits(target, a, gains[a]);
  }
  for (int b = 0; b < other.size; ++b) {
    if (is_forbidden(other.unary[b])) loans[b] = 0;
    within_limits &= fits(1 - target, b, -loans[b]);
  }
  context_.progress.spend((4 + 2 * context_.gainers.size()) * other.size);
  if (within_limits) {
    for (int b = 0; b < other.size; ++b) {
      if (loans[b] > 0) network.project(f_, 1 - target, b, -loans[b]);
    }
    for (int a : context_.gainers) network.project(f_, target, a, gains[a]);
  }
  give_simple(1 - target);
  return true;
}

void Pair::keep_fully_supported(int position, bool lends, std::vector<int>& values) {
  const Side &own = sides_[position], &other = sides_[1 - position];
  const Cost mask = lending_mask(lends);
  std::int64_t work = 10;
  std::erase_if(values, [&](int a) {
    const Cost* row = own.rows + static_cast<std::size_t>(a) * other.size;
    const auto supports = [&](int b) {
      return row[b] + (other.unary[b] & mask) - other.shifts[b] == own.shifts[a];
    };
    if (supports(own.supports[a])) return false;
    work += other.size;
    for (int b = 0; b < other.size; ++b) {
      if (supports(b)) return own.supports[a] = b, false;
    }
    return true;
  });
  context_.progress.spend(work);
}

}  // namespace berge
