#include "learning/engine.hpp"

#include <optional>

#include "learning/optimiser.hpp"
#include "learning/probing.hpp"
#include "parallel/assistants.hpp"
#include "parallel/bulletin.hpp"

namespace berge::learning {
namespace {

// The work of the clause search between two exchanges with the lookahead.
constexpr std::int64_t kTurn = 5'000'000;
constexpr std::int64_t kProbingPerLiteral = 40;
// The backbone may take until the engine's work has grown by this factor.
constexpr std::int64_t kBackboneFactor = 3;

class Learning final : public Engine {
 public:
  Learning(const Problem& problem, const Options& options, Progress& progress)
      : problem_(problem), options_(options), progress_(progress) {}
  // An assistant goes through the same stages. It shares the probing, and then what is learnt.
  Learning(const Learning& first, Progress& progress, std::uint64_t seed)
      : problem_(first.problem_),
        options_(seeded(first.options_, seed)),
        progress_(progress),
        probed_(first.probed_),
        lemmas_(first.lemmas_.join()),
        latecomer_(first.sat_.has_value()) {}

  bool run(std::int64_t until) override {
    while (progress_.work() < until) {
      const std::int64_t started = progress_.work();
      if (common_atoms_ > 0 && lemmas_.members() > 1) {
        trade_lemmas();
        (this->*stage_)(end_of_turn(until));
      } else {
        (this->*stage_)(until);
      }
      spent_ += progress_.work() - started;
      if ((lookahead_ && lookahead_->is_refuted()) || (sat_ && sat_->is_refuted())) {
        progress_.raise_lower(kForbidden);
      }
    }
    return true;
  }

  std::unique_ptr<Engine> assistant(Progress& progress, std::uint64_t seed) override {
    return std::make_unique<Learning>(*this, progress, seed);
  }

 private:
  // The stages, in order. Each does some work, and names the next when it is over.

  void look_ahead(std::int64_t until) {
    if (options_.uses(Technique::kProbing)) {
      if (!lookahead_) lookahead_.emplace(problem_, progress_, *probed_);
      if (!latecomer_) lookahead_->run(until);
      if (!latecomer_ && lookahead_->is_active()) return;
    }
    stage_ = &Learning::encode;
  }

  void encode(std::int64_t until) {
    if (!sat_) {
      if (lookahead_) lookahead_->agree_on_encoding();
      sat_.emplace(options_, progress_);
      encoding_.emplace(problem_, *sat_, progress_, lookahead_ ? &*lookahead_ : nullptr);
    }
    if (!encoding_->build(until)) return;
    common_atoms_ = sat_->atoms();
    stage_ = &Learning::probe;
  }

  void probe(std::int64_t /*until*/) {
    if (options_.uses(Technique::kProbing)) {
      probe_values(domains(), progress_,
                   progress_.work() + kProbingPerLiteral * sat_->literals_added());
    }
    for (const Term& term : encoding_->terms()) {
      for (const Rung& rung : term.ladder()) sat_->prefer(negated(rung.literal));
    }
    stage_ = &Learning::satisfy;
  }

  void satisfy(std::int64_t until) {
    if (share_with_lookahead(until)) return;
    if (progress_.has_solution()) {
      std::vector<Literal> values;
      for (int a : progress_.solution()) values.push_back(domains().literal(values.size(), a));
      // A solution extends to a model, so this takes no search.
      if (sat_->solve(values, kForever) != Answer::kModel) return;
    } else if (sat_->solve({}, end_of_turn(until)) != Answer::kModel) {
      return;
    }
    take_model();
    backbone_.emplace(domains());
    // Solutions are likely to be few when the first was hard to find.
    backbone_until_ = options_.uses(Technique::kProbing) ? kBackboneFactor * spent_ : 0;
    stage_ = &Learning::find_backbone;
  }

  void find_backbone(std::int64_t until) {
    if (backbone_->is_known() || spent_ >= backbone_until_) {
      optimiser_.emplace(*encoding_, progress_, model_, options_.uses(Technique::kComponents));
      stage_ = &Learning::optimise;
    } else if (!share_with_lookahead(until) && backbone_->test(end_of_turn(until))) {
      take_model();
    }
  }

  void optimise(std::int64_t until) {
    if (lemmas_.members() > 1) optimiser_->lean(lemmas_.member() % 2 ? Lean::kAbove : Lean::kBelow);
    optimiser_->run(until);
  }

  std::int64_t end_of_turn(std::int64_t until) const {
    return std::min(until, progress_.work() + kTurn);
  }

  // Returns whether the lookahead took this turn.
  bool share_with_lookahead(std::int64_t until) {
    if (!lookahead_) return false;
    if (spent_ >= next_exchange_) {
      lookahead_->exchange(*sat_);
      lookahead_->grant(kTurn / 2);
      next_exchange_ = spent_ + kTurn;
    }
    if (!lookahead_->is_active()) return lookahead_->is_refuted();
    const std::int64_t started = progress_.work();
    lookahead_->run(until);
    lookahead_->exchange(*sat_);
    next_exchange_ += progress_.work() - started;
    return true;
  }

  void trade_lemmas() {
    sat_->share(common_atoms_, lemmas_.members());
    std::vector<Lemma> lemmas = sat_->take_lemmas();
    lemmas_.exchange(lemmas);
    // Some may rest on solutions that other threads have found.
    progress_.sync();
    for (Lemma& lemma : lemmas) sat_->add_lemma(std::move(lemma));
    if (sat_->is_refuted()) progress_.raise_lower(kForbidden);
  }

  void take_model() {
    model_ = domains().read_all();
    progress_.spend(30 * problem_.values());
    progress_.offer(model_);
  }

  Domains& domains() { return encoding_->domains(); }

  const Problem& problem_;
  const Options options_;
  Progress& progress_;
  std::shared_ptr<Lookahead::Common> probed_ = std::make_shared<Lookahead::Common>();
  Bulletin<Lemma> lemmas_;
  const bool latecomer_ = false;  // the first stage was over when it joined
  int common_atoms_ = 0;          // those of the encoding, once it is built
  void (Learning::*stage_)(std::int64_t until) = &Learning::look_ahead;
  // The engine's own work, and two times on that clock.
  std::int64_t spent_ = 0;
  std::int64_t next_exchange_ = 0;
  std::int64_t backbone_until_ = 0;

  std::optional<Lookahead> lookahead_;
  std::optional<Sat> sat_;
  std::optional<Encoding> encoding_;
  std::vector<int> model_;
  std::optional<Backbone> backbone_;
  std::optional<Optimiser> optimiser_;
};

}  // namespace
}  // namespace berge::learning

namespace berge {

std::unique_ptr<Engine> learning_engine(const Problem& problem, const Options& options,
                                        Progress& progress) {
  if (!options.uses(Technique::kLearning)) return nullptr;
  return std::make_unique<learning::Learning>(problem, options, progress);
}

}  // namespace berge
