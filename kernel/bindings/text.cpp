#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "bindings/arrays.hpp"
#include "bindings/bindings.hpp"
#include "text/decimals.hpp"
#include "text/rows.hpp"
#include "text/table_runs.hpp"
#include "text/tokens.hpp"

namespace berge {
namespace {

std::string_view text_of(const nb::bytes& text) { return {text.c_str(), text.size()}; }

}  // namespace

void bind_text(nb::module_& module) {
  module.attr("WORD") = kWord;
  module.attr("LEAST_INTEGER") = kLeastInteger;
  module.def(
      "tokenise", [](const nb::bytes& text) { return to_numpy(tokenise(text_of(text))); }, "text"_a,
      "For each token its integer, or else WORD plus its offset.");
  module.def(
      "fixed_point",
      [](const nb::bytes& text, int digits) {
        return to_numpy(fixed_point(text_of(text), digits));
      },
      "text"_a, "digits"_a, "For each token its units of 10^-digits, or else WORD.");
  module.def(
      "reals",
      [](const nb::bytes& text, bool logarithms) {
        return to_numpy(reals(text_of(text), logarithms));
      },
      "text"_a, "logarithms"_a, "For each token its value or its logarithm, or else NaN.");
  module.def(
      "token_offset",
      [](const nb::bytes& text, std::size_t index) { return token_offset(text_of(text), index); },
      "text"_a, "index"_a);

  nb::class_<Rows>(module, "Rows")
      .def(
          "__init__",
          [](Rows* self, Array<Token> tokens, std::vector<Token> sizes, Token top) {
            if (tokens.size() % (sizes.size() + 1)) throw nb::value_error("a row is cut short");
            new (self) Rows{view(tokens), std::move(sizes), top};
          },
          "tokens"_a.noconvert(), "sizes"_a, "top"_a, nb::keep_alive<1, 2>())
      .def("first_fault", &Rows::first_fault)
      .def("suit_an_array", &Rows::suit_an_array)
      .def(
          "dense",
          [](const Rows& rows, Token default_cost) {
            return to_numpy(rows.dense(default_cost), {rows.sizes.begin(), rows.sizes.end()});
          },
          "default_cost"_a)
      .def(
          "distinct",
          [](const Rows& rows, Token default_cost) {
            auto [tuples, costs] = rows.distinct(default_cost);
            const std::size_t count = costs.size() - 1;
            return std::pair{to_numpy(std::move(tuples), {count, rows.sizes.size()}),
                             to_numpy(std::move(costs), {count + 1})};
          },
          "default_cost"_a);

  nb::class_<TableRuns>(module, "TableRuns")
      .def(
          "__init__",
          [](TableRuns* self, Array<Token> tokens, std::vector<Token> sizes, Token top) {
            new (self) TableRuns(view(tokens), std::move(sizes), top);
          },
          "tokens"_a.noconvert(), "sizes"_a, "top"_a, nb::keep_alive<1, 2>())
      .def(
          "read",
          [](TableRuns& runs, std::size_t at, std::size_t most) {
            auto [end, scopes, numbers, cells] = runs.read(at, most);
            const std::size_t count = cells.size();
            return std::tuple{end, std::move(scopes), std::move(numbers),
                              to_numpy(std::move(cells), {count})};
          },
          "at"_a, "most"_a, "The end, the scopes, the tables' numbers and the new tables' cells.");
}

}  // namespace berge
