// BERGE_VECTORISED compiles a function once for each instruction set; the loader picks the best.
#pragma once

#if defined(__x86_64__) && defined(__gnu_linux__) && defined(__GNUC__) && !defined(__clang__) && \
    __GNUC__ >= 12 && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
#define BERGE_VECTORISED \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define BERGE_VECTORISED
#endif

// A loop over the lanes, which becomes one vector instruction for each operation.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define BERGE_EACH(l, lanes) \
  _Pragma("GCC ivdep") _Pragma("GCC unroll 1") for (int l = 0; l < (lanes); ++l)
#define BERGE_INLINE [[gnu::always_inline]] inline
#else
#define BERGE_EACH(l, lanes) for (int l = 0; l < (lanes); ++l)
#define BERGE_INLINE inline
#endif
