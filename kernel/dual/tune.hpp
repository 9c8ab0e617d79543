#pragma once
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "core/progress.hpp"
namespace berge {
inline float tune(const char* name, float value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
template <class... A>
void say(const Progress& p, const Problem& q, const char* format, A... a) {
  static const bool on = tune("LOG", 0);
  static const auto t0 = std::clock();
  if (!on) return;
  printf("%7.3f w%7.1f [%ld %ld] n%ld ", (std::clock() - t0) * 1e-6, p.work() * 1e-6,
         p.lower() / q.unit(), p.upper() / q.unit(), p.nodes());
  printf(format, a..., 0), puts(""), fflush(stdout);
}
}  // namespace berge
