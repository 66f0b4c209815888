// Marks a hot loop that the compiler vectorises, to be built for AVX2 and AVX-512 too, and chosen
// at run time.
#pragma once

#include <stdint.h> // any header of glibc defines __GLIBC__

#if defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define SIMD_UNDER_THREAD_SANITIZER
#endif
#endif

// The choice is made before ThreadSanitizer has started, which it does not survive.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) &&                  \
    !defined(SIMD_UNDER_THREAD_SANITIZER)
// For static functions only, each with a name of its own: clang 14 exports the chooser.
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif
