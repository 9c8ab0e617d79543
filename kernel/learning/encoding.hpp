// The problem as clauses, propagators and the terms of an objective.
#pragma once

#include "learning/lookahead.hpp"
#include "learning/term.hpp"

namespace berge::learning {

class Encoding {
 public:
  // Leaves out what the lookahead, if there is one, has removed, and links the rest to it.
  Encoding(const Problem& problem, Sat& sat, const Progress& progress, Lookahead* lookahead);

  // Adds factors until the work reaches `until`. Returns whether they are all in.
  bool build(std::int64_t until);

  Domains& domains() { return domains_; }
  const std::vector<Term>& terms() const { return terms_; }

 private:
  void add_variable(int variable);
  void add_factor(int index);
  bool add_hard_chain(int index, const Chain& chain);
  bool add_hard_linear(const Linear& linear);
  void add_filter(const Factor& factor);

  const Problem& problem_;
  Sat& sat_;
  const Progress& progress_;
  Lookahead* lookahead_;
  Domains domains_;
  std::vector<Term> terms_;
  int next_factor_ = 0;
};

}  // namespace berge::learning
