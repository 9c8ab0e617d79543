#pragma once
#include <cstdio>
#include <cstdlib>
namespace berge {
inline float tune(const char* name, float value) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : value;
}
}  // namespace berge
