// Many small tables in a row, read in one call.
#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "text/tokens.hpp"

namespace berge {

// Each table is written as its arity, its scope, a default cost, a count, and that many Rows.
// A run ends before anything else, faults included, which the caller then reads and explains.
class TableRuns {
 public:
  struct Run {
    std::size_t end;  // the first token not read
    std::vector<std::vector<int>> scopes;
    // Equal tables get one number, counting up from 0 in order of appearance over all the runs.
    std::vector<int> numbers;
    std::vector<Token> new_cells;  // of the tables that got a new number, end to end
  };

  TableRuns(std::span<const Token> tokens, std::vector<Token> sizes, Token top)
      : tokens_(tokens), sizes_(std::move(sizes)), top_(top) {}

  Run read(std::size_t at, std::size_t most);

 private:
  struct Seen {
    std::vector<Token> shape;
    std::span<const Token> body;  // from the default cost to the last row
    bool operator==(const Seen& other) const;
  };
  struct Hash {
    std::size_t operator()(const Seen& seen) const;
  };

  bool read_one(Run& run);

  std::span<const Token> tokens_;
  std::vector<Token> sizes_;
  Token top_;
  std::unordered_map<Seen, int, Hash> numbers_;
};

}  // namespace berge
